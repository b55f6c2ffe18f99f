"""Conversions between vacuum wavelength and the other ways to name a frequency."""

import math
from typing import TypeVar

from lumichain.physics import checks
from lumichain.physics.arrays import Floats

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
