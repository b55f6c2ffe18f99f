"""The settings that describe the guide and the light in it."""

from __future__ import annotations

from functools import lru_cache

from lumichain.app.core import spectral
from lumichain.app.core.fields import MAIN, Choice, Count, Flag, Quantity, Span, Substance, Text
from lumichain.app.core.state import State
from lumichain.app.subjects.waveguide import text_lists
from lumichain.physics import waveguide
from lumichain.physics.materials import Material, MaterialLike
from lumichain.physics.waveguide import SHAPES, section_of

MATERIALS: dict[str, MaterialLike] = {
    "Air": 1.0,
    "Silica (SiO₂)": "main/SiO2/Malitson",
    "Sapphire (Al₂O₃)": "main/Al2O3/Malitson-o",
    "Silicon nitride (Si₃N₄)": "main/Si3N4/Luke",
    "Lithium niobate (LiNbO₃)": "main/LiNbO3/Zelmon-e",
    "Silicon (Si), infrared": "main/Si/Li-293K",
    "Gold (Au)": "Au",
    "Silver (Ag)": "Ag",
    "Aluminium (Al)": "Al",
}
_CORES = "Several cores"
_MATERIALS = "Materials and loss"
_PERMITTIVITY = (-1e4, 100)
_LOSS = (0, 1e4)
LENGTH_UM = (1e-3, 1e3)

# Checking, costing and drawing all ask for the same section.
_section = lru_cache(maxsize=16)(section_of)


def _span(permittivity: float) -> Span:
    """The slider keeps to metals or to dielectrics, whichever the box holds."""
    return (-60, -1) if permittivity < 0 else (1, 4 if permittivity <= 4 else 13)


def _loss_span(permittivity: float) -> Span:
    return 0, 5 if permittivity < 0 else 0.1


class GuideState(State):
    _known: waveguide.Section | None = None

    shape = Choice(
        "gaussian",
        "Profile",
        "How the permittivity varies across the guide.",
        options={
            "step": "step",
            "parabolic": "parabolic",
            "gaussian": "Gaussian",
            "sech2": "sech²",
            "layers": "your own layers",
            "samples": "your own samples",
        },
        group=MAIN,
    )
    layers = Text(
        "4 1",
        "Layers: ε and thickness (µm)",
        "One layer a line, from the cladding to the cover. ε is a number (2.89+0.01i, −11.7+1.26i), a material "
        "(Au, main/Ag/Johnson), or the word core, cladding or cover. With no lines it is a bare interface.",
        rows=4,
        group=MAIN,
        when=lambda state: state.shape == "layers",
    )
    samples = Text(
        "0 1.96\n2 2.05\n3 2.25\n3.5 2.3",
        "Samples: x (µm) and ε",
        "One point a line, joined by straight lines; a repeated x makes a jump. ε is a number (2.89+0.01i), "
        "a dielectric material's name, or the word core, cladding or cover.",
        rows=5,
        max_chars=4000,
        group=MAIN,
        when=lambda state: state.shape == "samples",
    )
    width_um = Quantity(
        2,
        "Core width d",
        "The full width of a step or a parabola, and the scale of a Gaussian or sech² core.",
        unit="µm",
        bounds=LENGTH_UM,
        span=lambda state: (0.005, 1) if state.metallic else (0.1, 30),
        log=True,
        group=MAIN,
        when=lambda state: state.graded,
    )
    core_permittivity = Quantity(
        2.25,
        "Core ε",
        "The permittivity at the centre of a core: the square of its refractive index. A metal's is negative.",
        bounds=_PERMITTIVITY,
        span=lambda state: _span(state.core_permittivity),
        group=MAIN,
        when=lambda state: state.has_core and not state.use_materials,
    )
    cladding_permittivity = Quantity(
        1.96,
        "Cladding ε",
        "The permittivity around the cores, or to the left of your own profile. A metal's is negative.",
        bounds=_PERMITTIVITY,
        span=lambda state: _span(state.cladding_permittivity),
        group=MAIN,
        when=lambda state: not state.use_materials,
    )
    cover_permittivity = Quantity(
        1,
        "Cover ε",
        "The permittivity to the right of your own profile. A metal's is negative.",
        bounds=_PERMITTIVITY,
        span=lambda state: _span(state.cover_permittivity),
        group=MAIN,
        when=lambda state: not state.graded and not state.use_materials,
    )
    wavelength_um = Quantity(
        1,
        "Vacuum wavelength",
        "The wavelength of the light in vacuum.",
        unit="µm",
        bounds=LENGTH_UM,
        span=lambda state: state.window(0.4, 3),
        group=MAIN,
    )
    polarization = Choice(
        "TE",
        "Polarisation",
        "TE has its electric field along the layers, and TM its magnetic field.",
        options={"TE": "TE", "TM": "TM"},
        group=MAIN,
    )
    leaky = Flag(
        False, "Leaky modes", "Also find the modes that radiate into a cladding as they travel.", group=MAIN
    )
    leak_limit = Quantity(
        0.1,
        "Leaks up to Im n_eff",
        "Modes that leak faster than this are left out. At 0.1 the power lasts for 0.8 wavelengths.",
        bounds=(1e-6, 1),
        span=(1e-3, 1),
        log=True,
        digits=2,
        group=_MATERIALS,
        when=lambda state: state.leaky,
    )

    cores = Count(
        1,
        "Cores",
        "How many equal cores stand side by side.",
        bounds=(1, 12),
        group=_CORES,
        when=lambda state: state.graded,
    )
    gap_um = Quantity(
        0,
        "Gap",
        "The distance between centres, less the width d of a core.",
        unit="µm",
        bounds=(0, 1e3),
        span=(0, 10),
        group=_CORES,
        when=lambda state: state.graded,
    )

    use_materials = Flag(
        False, "Use real materials", "Take each permittivity from a material's data.", group=_MATERIALS
    )
    core = Substance(
        "main/Si3N4/Luke",
        "Core",
        "The material at the centre of a core. In your own profile, write the word core for it.",
        options=MATERIALS,
        group=_MATERIALS,
        when=lambda state: state.use_materials,
    )
    cladding = Substance(
        "main/SiO2/Malitson",
        "Cladding",
        "The material around the cores, or to the left of your own profile.",
        options=MATERIALS,
        group=_MATERIALS,
        when=lambda state: state.use_materials,
    )
    cover = Substance(
        1.0,
        "Cover",
        "The material to the right of your own profile.",
        options=MATERIALS,
        group=_MATERIALS,
        when=lambda state: state.use_materials and not state.graded,
    )
    core_loss = Quantity(
        0,
        "Core loss Im ε",
        "The imaginary part of the core's permittivity.",
        bounds=_LOSS,
        span=lambda state: _loss_span(state.core_permittivity),
        group=_MATERIALS,
        when=lambda state: state.has_core and not state.use_materials,
    )
    cladding_loss = Quantity(
        0,
        "Cladding loss Im ε",
        "The imaginary part of the cladding's permittivity.",
        bounds=_LOSS,
        span=lambda state: _loss_span(state.cladding_permittivity),
        group=_MATERIALS,
        when=lambda state: not state.use_materials,
    )
    cover_loss = Quantity(
        0,
        "Cover loss Im ε",
        "The imaginary part of the cover's permittivity.",
        bounds=_LOSS,
        span=lambda state: _loss_span(state.cover_permittivity),
        group=_MATERIALS,
        when=lambda state: not state.graded and not state.use_materials,
    )

    @property
    def graded(self) -> bool:
        return self.shape in SHAPES

    @property
    def has_core(self) -> bool:
        """Whether the profile uses the core's controls."""
        return self.graded or "core" in (self.layers if self.shape == "layers" else self.samples).lower()

    @property
    def section(self) -> waveguide.Section:
        if self.is_frozen and self._known:
            return self._known
        section = _section(self.structure(), self.wavelength_um)
        self._known = section if self.is_frozen else None
        return section

    @property
    def metallic(self) -> bool:
        return not self.section.dielectric

    def media(self) -> dict[str, MaterialLike]:
        if self.use_materials:
            return {"core": self.core, "cladding": self.cladding, "cover": self.cover}
        return {
            "core": complex(self.core_permittivity, self.core_loss),
            "cladding": complex(self.cladding_permittivity, self.cladding_loss),
            "cover": complex(self.cover_permittivity, self.cover_loss),
        }

    def structure(self) -> waveguide.Graded | waveguide.Layers | waveguide.Samples:
        media = self.media()
        if self.shape == "layers":
            return waveguide.Layers(media["cladding"], text_lists.layers(self.layers, media), media["cover"])
        if self.shape == "samples":
            return waveguide.Samples(
                *text_lists.samples(self.samples, media), media["cladding"], media["cover"]
            )
        pitch = self.width_um + self.gap_um
        return waveguide.Graded(
            self.shape, media["cladding"], media["core"], self.width_um, self.cores, pitch
        )

    def materials_in_use(self) -> list[Material]:
        used = [self.cladding] + [self.core] * self.has_core + [self.cover] * (not self.graded)
        typed: list[MaterialLike] = []
        numbers = dict.fromkeys(self.media(), 1.0)
        if self.shape == "layers":
            typed = [medium for medium, _ in text_lists.layers(self.layers, numbers)]
        elif self.shape == "samples":
            typed = text_lists.samples(self.samples, numbers)[1]
        named = (medium for medium in typed if isinstance(medium, Material))
        return list(dict.fromkeys([*used * self.use_materials, *named]))

    def data_range_um(self) -> tuple[float, float]:
        return spectral.common_range_um(self.materials_in_use(), LENGTH_UM)

    def window(self, shortest: float, longest: float) -> tuple[float, float]:
        return spectral.widened((shortest, longest), self.wavelength_um, self.data_range_um())
