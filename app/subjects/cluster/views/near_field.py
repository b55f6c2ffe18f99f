"""The light around the spheres, in a level or an upright plane."""

from __future__ import annotations

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Curve, Cycle, Image, Plot, Sheet
from lumichain.app.subjects.cluster import solving, structure
from lumichain.app.subjects.cluster.state import ClusterState
from lumichain.physics import cluster
from lumichain.physics.progress import part_of

_PIXELS = 10_000
_OUTLINE = np.append(np.exp(1j * np.linspace(0, 2 * np.pi, 33)), complex(np.nan, np.nan))

EXPLANATION = r"""
The map shows $$|E|^2$$ outside the spheres and the substrate, for a drive of unit field:

$$\mathbf E(\mathbf r) = \mathbf E_{\mathrm{drive}}(\mathbf r) + \sum_j \sum_n s_{jn}\, \mathbf W_n(\mathbf r - \mathbf r_j)$$

$$\mathbf W_n$$ is an outgoing multipole wave, with its reflection if there is a substrate, and $$s_{jn}$$ its strength on
sphere $$j$$. An end beam is too narrow to draw, so only the light that the spheres send out is shown. A narrow gap can
hold a hot spot that is smaller than a pixel, so the title gives its height.
"""


def compute(state: ClusterState, report: Report) -> Sheet:
    found = solving.solved(state, part_of(report, 0, 0.5))
    level = state.field_plane == "xy"
    near = cluster.near_field(
        found, "xy" if level else "xz", pixels=_PIXELS, progress=part_of(report, 0.5, 1)
    )
    intensity = near.intensity
    # An emitter's own field has no bound, and would leave no colours for the rest.
    low, high = np.nanpercentile(intensity, [1, 99.9])
    scale = Axis("|E|²", "unit drive = 1", log=True, limits=(max(low, 1e-5 * high) or None, high or None))
    wave = Cycle((near.field**2).sum(axis=-1), intensity, harmonic=2)
    span = near.horizontal_nm[[0, -1]] if state.on_substrate and not level else np.full(2, np.nan)
    chain = structure.spheres(state)
    up, through = (1, 2) if level else (2, 1)
    off_plane = chain.positions_nm[:, through] - near.offset_nm
    cut = chain.present & (np.abs(off_plane) < chain.outer_radius_nm)
    radii = np.sqrt(chain.outer_radius_nm[cut] ** 2 - off_plane[cut] ** 2)
    centres = chain.positions_nm[cut, 0] + 1j * chain.positions_nm[cut, up]
    outlines = (centres[:, None] + radii[:, None] * _OUTLINE).ravel()
    layers = (
        Image(near.horizontal_nm, near.vertical_nm, intensity, scale, motion=wave),
        Curve("", outlines.real, outlines.imag, styles.Style(styles.GREY, width=2.5)),
        Curve("", span, [0, 0], styles.Style(styles.GREY)),
    )
    title = "The field from above" if level else "The field from the side"
    title += f"; its hot spot has |E|² = {near.peak:.3g}" * bool(np.isfinite(near.peak))
    plot = Plot(title, Axis("x", "nm"), Axis("y" if level else "z", "nm"), layers, wide=True, equal=True)
    return Sheet([plot], notes=near.notes)


def _seconds(state: ClusterState) -> float:
    return solving.seconds(state) + solving.seconds(state, points=_PIXELS)


VIEW = View("near-field", "Near field", compute, EXPLANATION, ["field_plane"], _seconds, summary_notes=False)
