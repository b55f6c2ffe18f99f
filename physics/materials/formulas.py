"""The nine dispersion formulas of refractiveindex.info, with its numbering and order of coefficients."""

from dataclasses import dataclass

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError

MAX_COEFFICIENTS = 41
_FIXED_LENGTHS = {7: 6, 8: 4, 9: 6}


@dataclass(frozen=True)
class Formula:
    """n from formula `number`, whose coefficients take λ in µm. Missing trailing coefficients are 0."""

    number: int
    coefficients: tuple[float, ...]
    range_nm: tuple[float, float]

    def __post_init__(self) -> None:
        checks.integer("the formula number", self.number, 1, 9)
        most = _FIXED_LENGTHS.get(self.number, MAX_COEFFICIENTS)
        checks.integer(
            f"the number of coefficients of formula {self.number}", len(self.coefficients), 1, most
        )
        for coefficient in self.coefficients:
            checks.real("a formula's coefficient", coefficient)
        low, high = (checks.positive("the range of a formula", edge) for edge in self.range_nm)
        if low > high:
            raise InputError(f"The range of a formula must rise, got {low:.10g} to {high:.10g} nm.")

    def notes(self) -> tuple[str, ...]:
        """A warning if the stated range takes in a resonance, where these lossless formulas fail."""
        wavelengths = np.geomspace(*self.range_nm, 2000)
        with np.errstate(all="ignore"):
            opaque = wavelengths[self.index(wavelengths).imag > 0]
        if not opaque.size:
            return ()
        return (
            f"The formula has no loss, and gives n² < 0 at wavelengths between {opaque[0]:.4g} and "
            f"{opaque[-1]:.4g} nm. Its values there and nearby are doubtful.",
        )

    def index(self, wavelength_nm: Floats) -> Complexes:
        """n, which is imaginary where a formula for n² is negative (inside a phonon band)."""
        um = wavelength_nm / 1e3
        um2 = um * um
        c = np.zeros(MAX_COEFFICIENTS)
        c[: len(self.coefficients)] = self.coefficients
        first = np.full(um.shape, c[0])

        # Unused terms are filled with zeros, and evaluating one could give 0/0.
        def pairs(start: int) -> list[tuple[float, float]]:
            return [(c[i], c[i + 1]) for i in range(start, len(self.coefficients), 2) if c[i]]

        def powers(start: int) -> Floats:
            return sum((factor * um**power for factor, power in pairs(start)), first)

        match self.number:
            case 1:
                squared = sum((b * um2 / (um2 - pole**2) for b, pole in pairs(1)), first + 1)
            case 2:
                squared = sum((b * um2 / (um2 - pole) for b, pole in pairs(1)), first + 1)
            case 3:
                squared = powers(1)
            case 4:
                poles = (c[i] * um ** c[i + 1] / (um2 - c[i + 2] ** c[i + 3]) for i in (1, 5) if c[i])
                squared = sum(poles, powers(9))
            case 5:
                squared = powers(1) ** 2
            case 6:
                squared = sum((b / (pole - 1 / um2) for b, pole in pairs(1)), first + 1) ** 2
            case 7:
                near = 1 / (um2 - 0.028)
                squared = (
                    first + near * (c[1] + near * c[2]) + um2 * (c[3] + um2 * (c[4] + um2 * c[5]))
                ) ** 2
            case 8:
                ratio = first + c[1] * um2 / (um2 - c[2]) + c[3] * um2
                squared = (1 + 2 * ratio) / (1 - ratio)
            case _:
                squared = first + c[1] / (um2 - c[2]) + c[3] * (um - c[4]) / ((um - c[4]) ** 2 + c[5])
        return np.sqrt(squared.astype(np.complex128))
