"""Conversions between vacuum wavelength and the other ways to name a frequency, and between typed units."""

import math
import unicodedata
from typing import TypeVar

from lumichain.physics import checks
from lumichain.physics.arrays import Floats
from lumichain.physics.errors import InputError

C_M_PER_S = 299_792_458.0
HC_EV_NM = 6.62607015e-34 * C_M_PER_S / 1.602176634e-19 * 1e9

Value = TypeVar("Value", float, Floats)

_NM_PER_UNIT = {"nm": 1.0, "um": 1e3, "angstrom": 0.1, "m": 1e9}
_NM_TIMES_UNIT = {"eV": HC_EV_NM, "THz": C_M_PER_S * 1e-3, "cm-1": 1e7, "rad/s": math.tau * C_M_PER_S * 1e9}
UNITS = (*_NM_PER_UNIT, *_NM_TIMES_UNIT)
QUANTITIES = dict.fromkeys(_NM_PER_UNIT, "Wavelength") | {
    "eV": "Photon energy",
    "THz": "Frequency",
    "cm-1": "Wavenumber",
    "rad/s": "Angular frequency",
}


def to_nm(value: Value, unit: str) -> Value:
    """The vacuum wavelength in nm of a value given in one of `UNITS`."""
    checks.choice("unit", unit, UNITS)
    checks.positive_array(f"a value in {unit}", value)
    return value * _NM_PER_UNIT[unit] if unit in _NM_PER_UNIT else _NM_TIMES_UNIT[unit] / value


def from_nm(wavelength_nm: Value, unit: str) -> Value:
    """A vacuum wavelength expressed in one of `UNITS`."""
    checks.choice("unit", unit, UNITS)
    checks.positive_array("wavelength_nm", wavelength_nm)
    if unit in _NM_PER_UNIT:
        return wavelength_nm / _NM_PER_UNIT[unit]
    return _NM_TIMES_UNIT[unit] / wavelength_nm


_PREFIXES = dict(zip("fpnμumckMGTP", (-15, -12, -9, -6, -6, -3, -2, 3, 6, 9, 12, 15), strict=True)) | {"": 0}
# Each symbol's base unit and its size in that, spelt as `_plain` leaves it.
_SYMBOLS: dict[str, tuple[str, float]] = {
    **{
        prefix + base: (base, 10.0**power)
        for base in ("m", "Hz", "eV", "s", "A", "V", "W", "Ω", "S/m", "m/s", "m/s2")
        for prefix, power in _PREFIXES.items()
    },
    **{
        spelling.format(prefix): ("m-1", 10.0**-power)
        for spelling in ("{}m-1", "/{}m")
        for prefix, power in _PREFIXES.items()
    },
    **dict.fromkeys(("Å", "angstrom"), ("m", 1e-10)),
    **dict.fromkeys(("micron", "microns"), ("m", 1e-6)),
    **dict.fromkeys(("ohm", "ohms"), ("Ω", 1.0)),
    **dict.fromkeys(("°", "deg", "degrees"), ("°", 1.0)),
    "rad": ("°", 180 / math.pi),
    "mrad": ("°", 0.18 / math.pi),
    "rad/s": ("Hz", 1 / math.tau),
    "g/cm3": ("kg/m3", 1e3),
    "%": ("", 0.01),
}
_METRES_TIMES_UNIT = {"Hz": C_M_PER_S, "eV": HC_EV_NM * 1e-9, "m-1": 1.0}


def convert(value: float, unit: str, to: str, light: bool = False) -> float:
    """`value` in another unit, both written as a person would: "µm", "um", "THz", "meV", "deg", "cm⁻¹".

    With `light` the value names a colour, so a frequency, energy or wavenumber may become a vacuum wavelength.

    >>> convert(0.6, "µm", "nm"), round(convert(5e14, "Hz", "nm", light=True), 1)
    (600.0, 599.6)
    """
    (base, size), (wanted, wanted_size) = _meaning(unit), _meaning(to)
    if light and wanted == "m" and base in _METRES_TIMES_UNIT:
        result = _METRES_TIMES_UNIT[base] / checks.positive(f"A value in {unit}", value) / size / wanted_size
    elif base == wanted:
        result = value * size / wanted_size
    else:
        raise InputError(f"{checks.shown(unit)} cannot be converted to {to or 'a plain number'}.")
    return float(f"{result:.15g}")  # Or 0.6 µm would be 599.9999999999999 nm.


def _plain(symbol: str) -> str:
    return "".join(unicodedata.normalize("NFKC", symbol).replace("−", "-").replace("^", "").split())


def _meaning(symbol: str) -> tuple[str, float]:
    """Capitals matter only where they tell two units apart, as in mW and MW. An unknown unit is its own base."""
    plain = _plain(symbol)
    alike = {meaning for known, meaning in _SYMBOLS.items() if known.lower() == plain.lower()}
    return _SYMBOLS.get(plain) or (alike.pop() if len(alike) == 1 else (plain, 1.0))
