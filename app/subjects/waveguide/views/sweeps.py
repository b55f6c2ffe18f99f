"""The effective indices against width and against wavelength."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Curve, Layer, Marks, Plot, Sheet
from lumichain.app.core.styles import Style
from lumichain.app.subjects.waveguide import solving
from lumichain.app.subjects.waveguide.state import WaveguideState
from lumichain.physics import waveguide
from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.progress import stage

_NAMED_MODES = 4


def _points(state: WaveguideState) -> int:
    return 80 if solving.work(state).lossless else 24


def _polarizations(state: WaveguideState) -> list[str]:
    return [state.polarization, *{"TE", "TM"} - {state.polarization}][: 1 + state.both_polarizations]


def _width(state: WaveguideState, report: Report) -> Sheet:
    profile, widest = state.structure(), state.widest_um
    while widest < profile.width_um * 1.05:
        widest *= 1.5
    widths = np.linspace(0, widest, _points(state) + 1)[1:]
    axis = Axis("Core width d", "µm", picks="width_um") if state.graded else Axis("Total thickness", "µm")

    def sweep(polarization: str, progress: Progress) -> waveguide.Sweep:
        return waveguide.sweep_width(profile, widths, state.wavelength_um, polarization, progress=progress)

    return _sheet(state, report, sweep, axis, profile.width_um)


def _wavelength(state: WaveguideState, report: Report) -> Sheet:
    wavelengths = np.linspace(*state.window(state.shortest_um, state.longest_um), _points(state))

    def sweep(polarization: str, progress: Progress) -> waveguide.Sweep:
        return waveguide.sweep_wavelength(state.structure(), wavelengths, polarization, progress=progress)

    axis = Axis("Vacuum wavelength", "µm", picks="wavelength_um")
    return _sheet(state, report, sweep, axis, state.wavelength_um)


def _sheet(
    state: WaveguideState,
    report: Report,
    run: Callable[[str, Progress], waveguide.Sweep],
    axis: Axis,
    now: float,
) -> Sheet:
    names = _polarizations(state)
    sweeps = {name: run(name, stage(report, index, len(names))) for index, name in enumerate(names)}
    first, modes = sweeps[state.polarization], solving.solved(state)
    x, cursor = first.values_um, Marks("", now, styles.CURSOR)
    lossy = np.iscomplexobj(first.effective_index)
    indices: list[Layer] = [
        Curve("cladding index", x, first.cladding_index, styles.GUIDE, legend="cladding and peak"),
        Curve("peak index", x, first.peak_index, styles.GUIDE, legend="cladding and peak"),
        cursor,
    ]
    second: list[Layer] = [cursor]
    for name, sweep in sweeps.items():
        main = name == state.polarization
        indices += _curves(name, x, sweep.effective_index.real, main)
        if lossy:
            second += _curves(name, x, sweep.loss_db_per_cm, main)
        else:
            second.append(Curve(name, x, sweep.counts, styles.EXACT if main else styles.nth(1).dashed()))
    here = np.full(modes.count, now)
    indices.append(Curve("now", here, modes.effective_index.real, styles.CURSOR, "points"))
    title, scale = (
        ("Loss along the guide", Axis("Loss", "dB/cm", limits=(0, None)))
        if lossy
        else ("Number of guided modes", Axis("Modes", "dimensionless", limits=(0, None), whole=True))
    )
    plots = [
        Plot("Effective index of every mode", axis, Axis("Effective index", "dimensionless"), indices),
        Plot(title, axis, scale, second),
    ]
    return Sheet(plots, notes=[f"{name}: {note}" for name, sweep in sweeps.items() for note in sweep.notes])


def _curves(polarization: str, x: Floats, table: Floats, main: bool) -> list[Curve]:
    """A curve for each of the first modes, and one broken curve for all the rest."""
    curves = []
    for number, y in enumerate(table.T[:_NAMED_MODES]):
        style = styles.nth(number) if main else styles.nth(number).dashed()
        legend = True if main else polarization
        curves.append(Curve(f"{polarization} {number}", x, y, style, legend=legend))
    if (rest := table.T[_NAMED_MODES:]).size:
        broken = np.pad(rest, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        style = Style(styles.SKY, "solid" if main else "dashed", 1.5)
        across = np.tile(np.append(x, np.nan), len(rest))
        legend = "higher" if main else polarization
        curves.append(Curve(f"{polarization} {_NAMED_MODES} and up", across, broken, style, legend=legend))
    return curves


def _seconds(state: WaveguideState) -> float:
    each = solving.shooting_seconds(state)
    if not solving.work(state).lossless:
        each += solving.matrix_seconds(state, 301)
    return solving.seconds(state) + each * _points(state) * len(_polarizations(state))


_METHOD = """
Without loss the curves come from direct integration, which can follow a mode down to its cut-off; with loss they come from
the Fourier method. The dots are the Fourier solution at the present settings.
"""

WIDTH = View(
    "width",
    "Width",
    _width,
    r"""
The whole profile is stretched, with the gaps between cores and every layer in proportion. A mode appears at the index of
the cladding, and its effective index $$\beta/k$$ then climbs towards the peak index. In a symmetric step guide of width
$$d$$, mode $$m$$ is guided once

$$d > \frac{m\lambda}{2\sqrt{\varepsilon_\text{core} - \varepsilon_\text{cladding}}},$$

where $$\lambda$$ is the vacuum wavelength, so mode 0 always is. Between unequal claddings even mode 0 has a cut-off.
"""
    + _METHOD,
    controls=("widest_um", "both_polarizations"),
    cost=_seconds,
)

WAVELENGTH = View(
    "wavelength",
    "Wavelength",
    _wavelength,
    r"""
At a longer vacuum wavelength $$\lambda$$ a mode spreads further into the cladding, and its effective index
$$n_\text{eff} = \beta\lambda/2\pi$$ falls. The slope sets the speed $$c/n_g$$ of a pulse, through the group index

$$n_g = n_\text{eff} - \lambda\,\frac{dn_\text{eff}}{d\lambda}.$$

With real materials their own dispersion is included, and the dotted limits bend too.
"""
    + _METHOD,
    controls=("shortest_um", "longest_um", "both_polarizations"),
    cost=_seconds,
)
