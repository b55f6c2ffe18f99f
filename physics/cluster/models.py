"""The two models, and the orders that each needs."""

from typing import Literal, TypeAlias

from lumichain.physics import checks
from lumichain.physics.errors import InputError

Model: TypeAlias = Literal["all", "multipole"]
MODELS: tuple[Model, ...] = ("all", "multipole")
Order: TypeAlias = int | Literal["auto"]

MAX_LMAX = 40
QUICK_JUDGE, SAFE_JUDGE = 2, 3
"""The orders of the solves that judge lower ones."""


def checked_level(model: object, lmax: object) -> int | None:
    """0 for "all", the order for "multipole", or None if that is to be chosen."""
    model = checks.choice("model", model, MODELS)
    if isinstance(lmax, str) and lmax != "auto":
        raise InputError(
            f"lmax must be a whole number from 1 to {MAX_LMAX} or 'auto', got {checks.shown(lmax)}."
        )
    order = None if isinstance(lmax, str) else checks.integer("lmax", lmax, 1, MAX_LMAX)
    return 0 if model == "all" else order
