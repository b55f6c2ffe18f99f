"""The settings of the multipole model and of the views that go beyond dipoles."""

from __future__ import annotations

from lumichain.app.core.fields import Choice, Count, Flag, Quantity
from lumichain.app.core.state import State
from lumichain.physics import chain
from lumichain.physics.chain import Order
from lumichain.physics.errors import LimitError

MAX_SIZE = 1_000_000
"""The largest N lmax² on the page: about half a gigabyte."""
_LOWEST_AUTOMATIC = 4
_ORDER = "Multipole order"


def _bound(default: float, label: str, least: float, span: tuple[float, float]) -> Quantity:
    tip = "One end of the range that the map shows and the search covers."
    return Quantity(default, label, tip, unit="nm", bounds=(least, 10_000), span=span)


class MultipoleSettings(State):
    automatic_lmax = Flag(
        True, "Automatic order", "Raise the multipole order until the result settles to 1 %.", group=_ORDER
    )
    lmax = Count(
        4,
        "Order lmax",
        "The highest multipole order kept when it is not automatic. Transfer spectra and the search always use it.",
        bounds=(1, chain.MAX_LMAX),
        group=_ORDER,
    )
    study_lmax = Count(
        14, "Orders to compare", "Solve at every order up to this one.", bounds=(2, chain.MAX_LMAX)
    )
    field_model = Choice(
        "multipole",
        "Model",
        "The model whose field is drawn.",
        options={"all": "all neighbours (dipoles)", "multipole": "multipoles"},
    )
    field_plane = Choice(
        "electric",
        "Plane",
        "The cut through the axis: the one that holds the drive's electric field, or the one normal to it.",
        options={"electric": "holding E", "magnetic": "normal to that"},
    )
    window_start = Count(
        1,
        "First sphere shown",
        "Where the window on the chain begins.",
        bounds=(1, chain.MAX_COUNT),
        log=True,
    )
    window_spheres = Count(8, "Spheres shown", "How many spheres the window holds.", bounds=(1, 40))
    design_model = Choice(
        "all",
        "Model",
        "The model of the map and of the search.",
        options={"nearest": "nearest neighbours", "all": "all neighbours", "multipole": "multipoles (slow)"},
    )
    design_axis = Choice(
        "radius",
        "Map over",
        "What the map varies beside the frequency.",
        options={"radius": "radius", "gap": "gap"},
    )
    design_radius_from_nm = _bound(20, "Radius from", 0.5, (5, 150))
    design_radius_to_nm = _bound(120, "Radius to", 0.5, (5, 150))
    design_gap_from_nm = _bound(0, "Gap from", 0, (0, 200))
    design_gap_to_nm = _bound(60, "Gap to", 0, (0, 200))

    def order(self, count: int) -> Order:
        """The order of the model "multipole" on a chain of `count` spheres."""
        check_size(count, _LOWEST_AUTOMATIC if self.automatic_lmax else self.lmax)
        return "auto" if self.automatic_lmax else self.lmax


def check_size(count: int, lmax: int) -> None:
    if count * lmax**2 > MAX_SIZE:
        raise LimitError(
            f"Multipoles to order {lmax} are limited to {MAX_SIZE // lmax**2:,} spheres on this page, got {count:,}."
        )
