"""Guesses at how long the cavity's solves take."""

from lumichain.app.subjects.cavity.state import CavityState


def bulk(state: CavityState) -> float:
    """How much more work this tube is than the published one, roughly."""
    return max(state.turns / 15, 0.3) * max(state.frequency_ghz * state.wall_radius_mm / 350, 1)


def ansatz_seconds(state: CavityState, metal: bool) -> float:
    return (0.07 if metal else 0.25) * bulk(state)
