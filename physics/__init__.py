"""Solvers for waves in structured media: NumPy and SciPy in, frozen results out.

Each subject is a subpackage, imported on demand::

    from lumichain.physics import chain, materials
"""

from lumichain.physics.errors import ConvergenceError, InputError, LimitError, LumichainError, RangeError

__all__ = ["ConvergenceError", "InputError", "LimitError", "LumichainError", "RangeError"]
