"""The exact bands of an endless stack of two layers."""

from collections.abc import Callable

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.lattice.layer import Layer

Pair = tuple[Layer, Layer]
MAX_EDGES = 100_000
SAMPLES = 257
"""The points at which a range is tried for loss."""
_LARGEST_GROWTH = 200.0
_CLOSED = 1e-13


def lossless(pair: Pair) -> Bools:
    return pair[0].lossless & pair[1].lossless


def cosine(pair: Pair) -> Complexes:
    """cos KΛ. Where the layers damp by more than exp(200), the growth of its size is cut off there."""
    (c1, s1), (c2, s2) = (layer.damped() for layer in pair)
    damped = c1 * c2 - (pair[0].admittance ** 2 + pair[1].admittance ** 2) * s1 * s2 / 2
    value = damped * np.exp(np.minimum(growth(pair), _LARGEST_GROWTH))
    return np.where(lossless(pair), value.real + 0j, value)


def growth(pair: Pair) -> Floats:
    return pair[0].phase.imag + pair[1].phase.imag


def reduced_phase(pair: Pair) -> Complexes:
    """KΛ with Im ≥ 0. Its real part is in [0, π] without loss; with loss its sign matters, so (−π, π]."""
    root = np.arccos(cosine(pair))
    real = np.where((root.imag < 0) & ~lossless(pair) & (root.real < np.pi), -root.real, root.real)
    return np.asarray(real + 1j * (np.abs(root.imag) + np.maximum(growth(pair) - _LARGEST_GROWTH, 0)))


def zones(pair: Pair) -> Ints:
    """2m in gap m and 2n − 1 in band n, without loss.

    By Sturm's theorem, the wave that starts from zero at a face gains one more zero within the period
    in each gap. Counting those holds for any contrast, and misses no band however narrow.
    """
    counts = []
    for first, second in (pair, pair[::-1]):
        slope, value = first.damped()
        start = first.phase.real
        turn = np.angle((slope.real + 1j * second.admittance.real * value.real) * np.exp(-1j * start))
        counts.append(np.floor((start + turn + second.phase.real) / np.pi))
    # The count follows an angle through the second layer, so the wave must not be tunnelling there.
    zeros = np.maximum(np.where(pair[1].phase.imag > 0, counts[1], counts[0]), 0).astype(np.int64)
    cos = cosine(pair).real
    return np.asarray(np.where(np.abs(cos) <= 1, 2 * zeros + 1, 2 * (zeros + (zeros + (cos < 0)) % 2)))


def extended_phase(pair: Pair, clear: Pair) -> Complexes:
    """KΛ in the extended zone. `clear` is the pair less any trace of loss, whose bands can be counted.

    With more loss there are no bands to count, so it is the value nearest φ₁ + φ₂.
    """
    reduced, zone = reduced_phase(pair), zones(clear)
    below, within = zone // 2, reduced_phase(clear).real
    counted = np.pi * below + zone % 2 * np.where(below % 2, np.pi - within, within)
    guide = np.where(lossless(clear), counted, pair[0].phase.real + pair[1].phase.real)
    nearest = reduced.real + 2 * np.pi * np.round((guide - reduced.real) / (2 * np.pi))
    return np.asarray(np.where(lossless(pair), counted, nearest) + 1j * reduced.imag)


def gaps(layers: Callable[[Floats], Pair], low: float, high: float) -> Floats:
    """The open gaps between `low` and `high`, cut to that range, as rising rows of shape (gaps, 2)."""
    sampled = layers(np.linspace(low, high, SAMPLES))
    if not lossless(sampled).all():
        raise InputError(
            "A cell that absorbs has no sharp band edges. Its Bloch phase shows where it decays."
        )
    if any((layer.reach.real < 0).any() for layer in sampled):
        raise InputError(
            "With a metal and p polarisation the bands cannot be counted, since surface plasmons add their own. "
            "The Bloch phase shows where they lie."
        )
    first, last = zones(layers(np.array([low, high]))).tolist()
    if abs(last - first) > MAX_EDGES:
        raise LimitError(
            f"That range holds {abs(last - first):,} band edges; at most {MAX_EDGES:,} are found at once."
        )
    sign = 1 if last >= first else -1
    entered = np.arange(first, last + sign, sign)
    left, right = np.full(len(entered) - 1, low), np.full(len(entered) - 1, high)
    # A few edges cost no more to cut into many parts at a time than into two.
    parts, rows = min(max(400 // len(entered), 2), 64), np.arange(len(left))
    while (right - left > 4 * np.spacing(high)).any():
        cuts = np.linspace(left, right, parts + 1, axis=1)
        reached = sign * zones(layers(cuts[:, 1:-1])) >= sign * entered[1:, None]
        before = np.where(reached.any(axis=1), reached.argmax(axis=1), parts - 1)
        left, right = cuts[rows, before], cuts[rows, before + 1]
    ends = np.concatenate([[low], right, [high]])
    spans = np.column_stack([ends[:-1], ends[1:]])[entered % 2 == 0]
    # A closed gap touches ±1 without crossing it, or crosses by a rounding error.
    found: Floats = spans[np.abs(cosine(layers(spans.mean(axis=1)))) > 1 + _CLOSED]
    return found
