"""What every benchmark shares: a timer and a result line."""

import time
from dataclasses import dataclass


def best_time(work, repeat=5, clock=time.perf_counter):
    """The shortest of `repeat` runs of `work()`, in seconds."""
    times = []
    for _ in range(repeat):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


@dataclass(frozen=True)
class Figure:
    """A measured value, with its target if it has one."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def met(self):
        low_enough = self.at_most is None or self.value <= self.at_most
        return low_enough and (self.at_least is None or self.value >= self.at_least)

    def __str__(self):
        bounds = (("at most", self.at_most), ("at least", self.at_least))
        target = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        verdict = f" [{target}: {'met' if self.met else 'MISSED'}]" if target else ""
        return f"{self.name}: {self.value:.3g}{verdict}" + (f"  ({self.detail})" if self.detail else "")
