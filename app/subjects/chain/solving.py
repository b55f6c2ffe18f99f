"""The solves that the strip and the views share, and what they cost."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from lumichain.app.core import styles
from lumichain.app.subjects.chain.state import ChainState
from lumichain.physics import chain, checks

MODEL_STYLES = {"nearest": styles.PUBLISHED, "first-order": styles.CORRECTED, "all": styles.EXACT}
DIPOLE_MODELS = ("nearest", "first-order", "all")
_SECONDS_PER_SPHERE = {"nearest": 1e-6, "first-order": 1.5e-6, "all": 4e-6}

# Enough for the strip and a view to share their solves; a million spheres take 50 MB an entry.
_solve = lru_cache(maxsize=4)(chain.solve)


def solved(state: ChainState, model: str, drive: chain.Drive | None = None) -> chain.Solution:
    """The chain's currents in one model, under the page's drive unless another is given."""
    name = checks.choice("model", model, chain.MODELS)
    return _solve(state.structure(), state.wavelength_nm, name, drive or state.light(), state.direction())


def seconds(state: ChainState, models: Iterable[str] | None = None) -> float:
    """The expected time to solve `models`, by default the ticked ones."""
    return state.count * sum(_SECONDS_PER_SPHERE[model] for model in models or state.models)
