"""Optical materials: the refractiveindex.info database, simple models and users' own files."""

from lumichain.physics.materials.catalogue import Page, search
from lumichain.physics.materials.database import SHORT_NAMES, MaterialLike, as_material, load
from lumichain.physics.materials.file_types import MAX_BYTES, AmbiguousFileError, ReadOptions
from lumichain.physics.materials.file_vocabulary import UNIT_SYMBOLS
from lumichain.physics.materials.material import Material, range_text
from lumichain.physics.materials.measured import tabulated
from lumichain.physics.materials.models import Oscillator, constant, drude
from lumichain.physics.materials.reader import Reading, examine, read
from lumichain.physics.materials.sampling import Spectrum, spectrum
from lumichain.physics.materials.stored import from_json, to_json

__all__ = [
    "MAX_BYTES",
    "SHORT_NAMES",
    "UNIT_SYMBOLS",
    "AmbiguousFileError",
    "Material",
    "MaterialLike",
    "Oscillator",
    "Page",
    "ReadOptions",
    "Reading",
    "Spectrum",
    "as_material",
    "constant",
    "drude",
    "examine",
    "from_json",
    "load",
    "range_text",
    "read",
    "search",
    "spectrum",
    "tabulated",
    "to_json",
]
