"""Optical materials: the refractiveindex.info database, simple models and users' own files."""

from lumichain.physics.materials.database import SHORT_NAMES, MaterialLike, as_material, load
from lumichain.physics.materials.material import Material
from lumichain.physics.materials.models import Oscillator, constant, drude

__all__ = [
    "SHORT_NAMES",
    "Material",
    "MaterialLike",
    "Oscillator",
    "as_material",
    "constant",
    "drude",
    "load",
]
