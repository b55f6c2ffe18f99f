"""The settings of the waveguide page: to the guide's own they add those of the solver and the views."""

from __future__ import annotations

from collections.abc import Set
from typing import TypedDict

from lumichain.app.core import spectral
from lumichain.app.core.fields import Choice, Count, Flag, Quantity, Text
from lumichain.app.core.spectral import check_in_range
from lumichain.app.subjects.waveguide import text_lists
from lumichain.app.subjects.waveguide.guide_state import LENGTH_UM, GuideState
from lumichain.physics.waveguide import manual_grid, shooting_steps

FORM_NAMES = {
    "inverse": "inverse rule",
    "direct": "direct rule",
    "published": "published (ln ε)",
    "reversed": "published, sign reversed",
}
_GRID = "Fourier grid"


class Method(TypedDict, total=False):
    """The keyword arguments of `waveguide.solve`."""

    harmonics: int
    u_max_per_um: float
    tolerance_per_um: float
    tm_form: str
    method: str
    leaky: bool
    leak_limit: float


class WaveguideState(GuideState):
    solver = Choice(
        "auto",
        "Solver",
        "Metals, a bare interface and leaky modes always go to the direct solver, which needs no grid.",
        options={"auto": "Fourier where it applies", "direct": "always direct"},
        group=_GRID,
    )
    grid = Choice(
        "automatic",
        "Grid",
        "Let N and u_max be chosen to meet the tolerance, or set them below.",
        options={"automatic": "automatic", "manual": "manual"},
        group=_GRID,
    )
    harmonics = Count(
        501,
        "Manual N",
        "The number of plane waves, which is odd. Changing it makes the grid manual.",
        bounds=(3, 3001),
        span=(11, 3001),
        log=True,
        group=_GRID,
    )
    u_max_per_um = Quantity(
        25,
        "Manual u_max",
        "The band of spatial frequencies; the guide repeats every L = N/u_max. Changing it makes the grid manual.",
        unit="µm⁻¹",
        bounds=(0.01, 1e4),
        span=(1, 200),
        log=True,
        group=_GRID,
    )
    tolerance_per_um = Quantity(
        1e-5,
        "Tolerance in β",
        "The automatic grid aims for this error, and a larger one gets a note.",
        unit="µm⁻¹",
        bounds=(1e-8, 0.1),
        log=True,
        digits=2,
        group=_GRID,
    )
    tm_form = Choice(
        "inverse",
        "TM form",
        "How the TM equation becomes a matrix. Only the inverse rule converges quickly where ε jumps.",
        options=FORM_NAMES,
        group=_GRID,
        when=lambda state: state.polarization == "TM",
    )

    shown_modes = Text(
        "0, 1, 2",
        "Modes to draw",
        f"Up to {text_lists.MAX_SHOWN_MODES} mode numbers, counted from 0.",
        max_chars=40,
    )
    mode = Count(0, "Mode", "The number of the mode, counted from 0.", bounds=(0, 299), span=(0, 35))
    both_polarizations = Flag(False, "Show TE and TM", "Add the other polarisation as dashed curves.")
    widest_um = Quantity(
        5,
        "Widths up to",
        "Where the sweep ends. It widens to hold the present width.",
        unit="µm",
        bounds=LENGTH_UM,
        span=lambda state: (0.02, 5) if state.metallic else (0.2, 50),
        log=True,
    )
    shortest_um = Quantity(
        0.5,
        "Wavelengths from",
        "Where the sweep starts. It keeps within the materials' data, and widens to hold the present wavelength.",
        unit="µm",
        bounds=LENGTH_UM,
        span=(0.2, 10),
        log=True,
    )
    longest_um = Quantity(
        2.5, "Wavelengths to", "Where the sweep ends.", unit="µm", bounds=LENGTH_UM, span=(0.2, 10), log=True
    )
    map_harmonics = Count(701, "Map: N up to", "The top row of the map.", bounds=(21, 1501), log=True)
    map_u_max_per_um = Quantity(
        50,
        "Map: u_max up to",
        "The last column of the map.",
        unit="µm⁻¹",
        bounds=(0.1, 1e4),
        span=(2, 500),
        log=True,
    )

    @property
    def fourier(self) -> bool:
        """Whether the modes on show come from the Fourier method."""
        return self.solver == "auto" and not self.leaky and not self.metallic

    def method(self) -> Method:
        if self.fourier:
            return self.fourier_method()
        return Method(leaky=True, leak_limit=self.leak_limit) if self.leaky else Method(method="direct")

    def fourier_method(self) -> Method:
        method = Method(tolerance_per_um=self.tolerance_per_um, tm_form=self.tm_form)
        if self.grid == "manual":
            method.update({"harmonics": self.harmonics, "u_max_per_um": self.u_max_per_um})
        return method

    def adjust(self, changed: Set[str]) -> None:
        self.harmonics |= 1
        moved = [
            name for name in ("harmonics", "u_max_per_um") if getattr(self, name) != self.field(name).default
        ]
        if moved and self.grid == "automatic":
            if "grid" in changed:
                self.param.update({name: self.field(name).default for name in moved})
            else:
                self.grid = "manual"
        if "wavelength_um" not in changed:
            self.wavelength_um = spectral.moved_into(self.data_range_um(), self.wavelength_um)

    def check(self) -> None:
        for material in self.materials_in_use():
            check_in_range(material, 1000 * self.wavelength_um)
        here = self.section
        shooting_steps(here)  # Refuses a guide that is far too thick.
        if self.grid == "manual" and here.dielectric:
            manual_grid(here, self.harmonics, self.u_max_per_um, None)
        text_lists.mode_numbers(self.shown_modes)
        self.check_rising("shortest_um", "longest_um")
