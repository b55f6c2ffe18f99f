"""Type names shared by the solvers."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

Progress: TypeAlias = Callable[[float], None]
"""Called by a long run with the share done, 0 to 1. An exception raised in it cancels the run."""
