"""Points along a spectrum or a range of angles of any optical stack, so that no narrow resonance is missed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lumichain.app.subjects.lattice import solving
from lumichain.app.subjects.lattice.settings import STEEPEST_DEG
from lumichain.app.subjects.lattice.state import LatticeState
from lumichain.physics import lattice
from lumichain.physics.arrays import Floats

_EVEN_POINTS, _MOST_POINTS, _ROUNDS, _PARTS = 500, 12_000, 7, 8
_TURN_RAD, _JUMP = 0.4, 0.03
_UNRESOLVED = "The curves have more fringes than points here, so some are drawn wrongly. Narrow the range or thin the layers."


def _points(state: LatticeState) -> int:
    """Some twenty to a fringe, for an index of about 2.5."""
    fringes = 5 * sum(film.thickness_um for film in state.films()) / state.window()[0]
    return int(_EVEN_POINTS + 20 * fringes)


def seconds(state: LatticeState) -> float:
    layers = len(state.films())
    return 0.006 + layers * (1.5e-4 + 1.5e-7 * min(_points(state), _MOST_POINTS))


def notes(state: LatticeState) -> list[str]:
    return [_UNRESOLVED] * (_points(state) > 4 * _MOST_POINTS)


def wavelengths(state: LatticeState) -> Floats:
    even = np.linspace(*state.window(), min(_points(state), _MOST_POINTS))
    return _refined(even, lambda x: solving.light(state, x, state.angle_deg, films_only=True))


def angles(state: LatticeState, kind: lattice.Polarization) -> Floats:
    even = np.linspace(0, STEEPEST_DEG, min(_points(state), _MOST_POINTS))
    return _refined(even, lambda x: solving.light(state, state.wavelength_um, x, kind, films_only=True))


def _refined(even: Floats, solve: Callable[[Floats], lattice.Spectrum]) -> Floats:
    """However narrow a resonance is, the transmitted phase turns by π across it."""
    found, rows = [even], even[None]
    for _ in range(_ROUNDS):
        wave = solve(rows)
        turn = np.angle(wave.transmission[:, 1:] * wave.transmission[:, :-1].conj())
        rough = (np.abs(turn) > _TURN_RAD) | (np.abs(np.diff(wave.reflectance)) > _JUMP)
        if not rough.any() or sum(map(np.size, found)) + _PARTS * rough.sum() > 2 * _MOST_POINTS:
            break
        rows = np.linspace(rows[:, :-1][rough], rows[:, 1:][rough], _PARTS + 1, axis=1)
        found.append(rows[:, 1:-1].ravel())
    return np.unique(np.concatenate(found))
