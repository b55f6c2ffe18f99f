"""The materials on offer, and the media on either side of an optical stack."""

from __future__ import annotations

from lumichain.app.core.fields import Flag, Placement, Quantity, Substance
from lumichain.app.core.state import State
from lumichain.physics.materials import MaterialLike

MATERIALS: dict[str, MaterialLike] = {
    "Air": 1.0,
    "Magnesium fluoride (MgF₂)": "main/MgF2/Dodge-o",
    "Silica (SiO₂)": "main/SiO2/Malitson",
    "Silicon nitride (Si₃N₄)": "main/Si3N4/Luke",
    "Rutile (TiO₂)": "main/TiO2/Devore-o",
    "Silicon (Si)": "Si",
    "Water": "main/H2O/Hale",
    "Glass (BK7)": "popular_glass/BK7/SCHOTT",
    "Gold (Au)": "Au",
    "Silver (Ag)": "Ag",
}
MEDIA_FOLD = "Entrance, exit and substrate"

_WITH_TWO_MEDIA = Placement(group=MEDIA_FOLD, when=lambda state: state.has_two_media)


class MediaSettings(State):
    two_media = Flag(
        False,
        "Choose both media",
        "Give the entrance and the exit a material each, in place of one medium round the stack.",
        group=MEDIA_FOLD,
        when=lambda state: state.kind == "photonic" and state.arrangement == "periodic",
    )
    entrance = Substance(
        1.0, "Entrance", "The clear medium from which the light comes.", options=MATERIALS, **_WITH_TWO_MEDIA
    )
    exit = Substance(1.0, "Exit", "The medium behind the stack.", options=MATERIALS, **_WITH_TWO_MEDIA)
    substrate_mm = Quantity(
        0,
        "Substrate thickness",
        "A plate between the layers and the exit, too thick to show fringes. 0 leaves it out.",
        unit="mm",
        bounds=(0, 1000),
        span=(0, 5),
        **_WITH_TWO_MEDIA,
    )
    substrate = Substance(
        "popular_glass/BK7/SCHOTT",
        "Substrate",
        "What the plate is made of.",
        options=MATERIALS,
        group=MEDIA_FOLD,
        when=lambda state: state.has_two_media and state.substrate_mm > 0,
    )
