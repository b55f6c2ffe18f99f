"""Solutions kept for reuse, within a budget of memory."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from weakref import WeakKeyDictionary

from lumichain.physics import chain

BUDGET_BYTES = 24_000_000
"""What a process keeps between jobs, for all visitors together."""
_MOST = 16


def size_bytes(solution: chain.Solution) -> int:
    arrays = [solution.currents, solution.axial_currents, solution.transverse_currents]
    if isinstance(solution, chain.MultipoleSolution):
        arrays += [array for waves in solution.waves for array in (waves.exciting, waves.scattered)]
    return sum(array.nbytes for array in arrays)


class Kept:
    """The latest solutions that fit the budget, and all those of the latest owner for as long as it lives.

    The owner is the settings of one job. Its key figures and its view so share solutions of any size, and a
    million spheres leave nothing behind.
    """

    def __init__(self, budget_bytes: int = BUDGET_BYTES) -> None:
        self._budget_bytes = budget_bytes
        self._latest: dict[Hashable, chain.Solution] = {}
        self._owned: WeakKeyDictionary[object, dict[Hashable, chain.Solution]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def get(self, owner: object, key: Hashable, solve: Callable[[], chain.Solution]) -> chain.Solution:
        with self._lock:
            if owner not in self._owned:
                self._owned = WeakKeyDictionary({owner: {}})
            owned = self._owned[owner]
            solution = owned.get(key) or self._latest.get(key)
        owned[key] = solution = solution or solve()
        with self._lock:
            self._latest.pop(key, None)
            if size_bytes(solution) <= self._budget_bytes:
                self._latest[key] = solution
            while (
                len(self._latest) > _MOST or sum(map(size_bytes, self._latest.values())) > self._budget_bytes
            ):
                del self._latest[next(iter(self._latest))]
        return solution
