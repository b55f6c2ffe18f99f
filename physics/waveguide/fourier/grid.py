"""The two numbers that set the accuracy of the Fourier method."""

from dataclasses import dataclass

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Floats
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.waveguide.section import Section

MAX_HARMONICS = 4001
MAX_LOSSY_HARMONICS = 1501
MAX_CELL_UM = 1e9


@dataclass(frozen=True)
class Grid:
    """N = `harmonics` spatial frequencies, 1/L apart: the guide repeats with period L = `cell_um`."""

    harmonics: int
    cell_um: float

    @property
    def u_max_per_um(self) -> float:
        """The total width N/L of the band of spatial frequencies."""
        return self.harmonics / self.cell_um

    @property
    def frequencies_per_um(self) -> Floats:
        return (np.arange(self.harmonics) - self.harmonics // 2) / self.cell_um


def odd_up(count: float) -> int:
    """The nearest odd number of harmonics, rounding up from an even one."""
    return max(3, round(count) // 2 * 2 + 1)


def checked_harmonics(name: str, value: object, section: Section) -> int:
    count = checks.integer(name, value, 3, MAX_HARMONICS)
    if count % 2 == 0:
        raise InputError(f"{name} must be odd, N = 2M + 1, got {count}.")
    if count > MAX_LOSSY_HARMONICS and not section.lossless:
        raise LimitError(f"{name} must be at most {MAX_LOSSY_HARMONICS:,} for a lossy guide, got {count:,}.")
    return count


def holds(section: Section, cell_um: float) -> bool:
    return cell_um >= section.width_um * (1 - 1e-12)


def manual_grid(
    section: Section, harmonics: int | None, u_max_per_um: float | None, cell_um: float | None
) -> Grid | None:
    """The grid that two of the three settings describe, or None if none is given."""
    settings = {"harmonics": harmonics, "u_max_per_um": u_max_per_um, "cell_um": cell_um}
    given = {name: checks.positive(name, value) for name, value in settings.items() if value is not None}
    if not given:
        return None
    if len(given) != 2:
        raise InputError(
            "Give two of harmonics, u_max_per_um and cell_um, or none for automatic settings; "
            f"got {', '.join(given)}."
        )
    if harmonics is None:
        count = odd_up(min(given["u_max_per_um"] * given["cell_um"], 1e30))
        count = checked_harmonics("u_max_per_um × cell_um", count, section)
    else:
        count = checked_harmonics("harmonics", harmonics, section)
    cell = given.get("cell_um") or count / given["u_max_per_um"]
    checks.real("The cell L in µm", cell, high=MAX_CELL_UM)
    if not holds(section, cell):
        raise InputError(
            f"The cell L = N/u_max must be at least as wide as the structure, {section.width_um:.6g} µm, "
            f"got {cell:.6g} µm. Raise N or lower u_max."
        )
    return Grid(count, cell)
