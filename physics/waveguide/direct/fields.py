"""The fields that belong to the direct solver's roots.

A solution is trustworthy only while it grows. So one is carried in from each side, and they are
joined where their product is largest, which is where the mode lives.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre

from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.waveguide.direct.dispersion import Dispersion, State, walk
from lumichain.physics.waveguide.direct.search import Roots, cut_for
from lumichain.physics.waveguide.direct.steps import Steps, cosh_and_sinhc, left_half
from lumichain.physics.waveguide.section import Section

_NODES, _WEIGHTS = legendre.leggauss(10)
_MOST_GROWTH = 200


@dataclass(frozen=True, eq=False)
class Knots:
    """ψ and wψ′/k of each mode, (modes, edges), from which the field anywhere follows.

    `decay` (2, modes) is γ/k in the claddings, and `uniform` tells the steps that are whole layers.
    """

    polarization: str
    edges_um: Floats
    uniform: Bools
    square: Complexes
    decay: Complexes
    field: Complexes
    flux: Complexes

    @classmethod
    def of(cls, roots: Roots, polarization: str) -> "Knots":
        """Scaled to ∫ |Re w| |ψ|² dx = 1, leaving out any cladding that the mode leaks into."""
        section, u, count = roots.section, roots.square, roots.square.size
        starts, widths = cut_for(section, float(np.abs(u).max(initial=0)), bool(roots.leaky.any()))
        edges = np.append(starts, starts[-1] + widths[-1]) if starts.size else _interface(section)
        if section.symmetric:
            starts, widths = left_half(starts, widths)
        steps, numbers = Steps.across([section], [(starts, widths)], polarization), np.arange(count)
        sides = np.tile([[section.left], [section.right]], count)
        problems = Dispersion(steps, polarization == "TM", 0 * numbers, sides, roots.outgoing, roots.parity)
        field, flux = _joined(steps, u, *problems.ends(numbers, u))
        uniform = steps.uniform[:, 0]
        if section.symmetric:
            middle, sign = (edges[0] + edges[-1]) / 2, np.where(roots.parity == 1, 1, -1)[:, None]
            edges = np.concatenate([starts, [middle], 2 * middle - starts[::-1]])
            field = np.hstack([field, sign * field[:, -2::-1]])
            flux = np.hstack([flux, -sign * flux[:, -2::-1]])
            uniform = np.append(uniform, uniform[::-1])
        raw = cls(polarization, edges, uniform, u, problems.decay(numbers, u), field, flux)
        x = np.union1d(edges, np.linspace(edges[0], edges[-1], 64 + 12 * min(section.half_waves, 600)))
        factors = (
            upright(raw.at(section, x, numbers)[0]) / np.sqrt(raw._norms(section, roots.outgoing))[:, None]
        )
        return replace(raw, field=field * factors, flux=flux * factors)

    def at(self, section: Section, x: Floats, rows: Ints) -> tuple[Complexes, Complexes]:
        """ψ and wψ′/k of the modes in `rows`, each (modes, len(x))."""
        field, flux = np.zeros((2, rows.size, x.size), dtype=np.complex128)
        step = np.searchsorted(self.edges_um, x, side="right") - 1
        for side, (edge, outside) in enumerate(((0, step < 0), (-1, step == self.uniform.size))):
            rate = self.decay[side, rows, None]
            fall = rate * section.k * np.abs(x[outside] - self.edges_um[edge])
            tail = self.field[rows, edge, None] * np.exp(
                -np.maximum(fall.real, -_MOST_GROWTH) - 1j * fall.imag
            )
            weight = self._weights(np.array([section.left, section.right]))[side]
            field[:, outside], flux[:, outside] = tail, (1 - 2 * side) * weight * rate * tail
        within = np.flatnonzero((step >= 0) & (step < self.uniform.size))
        batch = max(1, 50_000 // max(rows.size, 1))
        for start in range(0, within.size if rows.size else 0, batch):
            some = within[start : start + batch]
            field[:, some], flux[:, some] = self._inside(section, x[some], step[some], rows)
        return field, flux

    def _inside(self, section: Section, x: Floats, step: Ints, rows: Ints) -> tuple[Complexes, Complexes]:
        starts = self.edges_um[step]
        layered, *parts = self._waves(section, rows)
        layered, (rates, waves, forward, backward) = layered[:, step], (part[:, step] for part in parts)
        forward = forward * np.exp(-rates * (x - starts))
        backward = backward * np.exp(-rates * (self.edges_um[step + 1] - x))
        # Elsewhere the steps are short, and part of one leads from its left edge to x.
        partial = Steps.across([section], [(starts, x - starts)], self.polarization)
        a, b, c = (entry.T for entry in partial.at(slice(None), 0 * rows, self.square[rows]))
        cosh, sinhc = cosh_and_sinhc(np.where(layered, 0, np.sqrt(a * a + b * c)))
        field, flux = self.field[rows][:, step], self.flux[rows][:, step]
        return (
            np.where(layered, forward + backward, cosh * field + sinhc * (a * field + b * flux)),
            np.where(layered, waves * (backward - forward), cosh * flux + sinhc * (c * field - a * flux)),
        )

    def _waves(
        self, section: Section, rows: Ints
    ) -> tuple[Bools, Complexes, Complexes, Complexes, Complexes]:
        """Where a step is best taken as two waves that fade from its edges: their γ, wγ/k and sizes."""
        widths = np.diff(self.edges_um)
        values = section.permittivity(self.edges_um[:-1] + widths / 2)
        rates = np.sqrt(self.square[rows, None] - values)
        layered = self.uniform & (np.abs(rates) * section.k * widths > 0.5)
        rates = np.where(layered, rates, 1)
        waves, field, flux = rates * self._weights(values), self.field[rows], self.flux[rows]
        forward, backward = field[:, :-1] - flux[:, :-1] / waves, field[:, 1:] + flux[:, 1:] / waves
        return layered, np.asarray(section.k * rates), waves, forward / 2, backward / 2

    def _norms(self, section: Section, outgoing: Bools) -> Floats:
        rows, starts, widths = np.arange(self.square.size), self.edges_um[:-1], np.diff(self.edges_um)
        x = (starts[:, None] + widths[:, None] * (_NODES + 1) / 2).ravel()
        weights = np.abs(self._weights(section.permittivity(x)).real).reshape(-1, _NODES.size)
        density = np.abs(self.at(section, x, rows)[0].reshape(rows.size, *weights.shape)) ** 2
        by_nodes = (density * weights) @ _WEIGHTS / 2
        layered, rates, _, forward, backward = self._waves(section, rows)
        fall, turn = rates.real * widths + 1e-100, rates.imag * widths
        own = (np.abs(forward) ** 2 + np.abs(backward) ** 2) * -np.expm1(-2 * fall) / (2 * fall)
        mixed = 2 * (forward * backward.conj()).real * np.exp(-fall) * np.sinc(turn / np.pi)
        inside = np.where(layered, (own + mixed) * weights[:, 0], by_nodes) @ widths
        sides = np.abs(self._weights(np.array([[section.left], [section.right]])).real)
        lengths = 1 / (2 * section.k * np.where(outgoing, np.inf, self.decay.real))
        total = inside + (sides * lengths * np.abs(self.field[:, [0, -1]].T) ** 2).sum(axis=0)
        return np.where(total > 0, total, 1.0)

    def _weights(self, permittivity: Complexes) -> Complexes:
        return 1 / permittivity if self.polarization == "TM" else np.ones_like(permittivity)


def upright(samples: Complexes) -> Complexes:
    """Factors (modes, 1) that make the first large lobe of each row of `samples` real and positive."""
    size = np.abs(samples)
    following = np.pad(size[:, 1:], ((0, 0), (0, 1)))
    peaks = (size >= 0.4 * size.max(axis=1, keepdims=True)) & (size >= following)
    lobes = np.take_along_axis(samples, peaks.argmax(axis=1)[:, None], axis=1)
    return np.asarray(np.abs(lobes) / lobes)


def _interface(section: Section) -> Floats:
    """Where the left cladding ends, in a guide whose layers only repeat the two claddings."""
    return section.edges_um[[np.count_nonzero(section.probes[:, 0] == section.left)]]


def _joined(steps: Steps, u: Complexes, start: State, end: State) -> tuple[Complexes, Complexes]:
    """ψ and wψ′/k at every edge, (modes, edges), with the largest near 1."""
    guides = np.zeros(u.size, dtype=np.int64)
    left, right = (
        np.array([state, *walk(way, guides, u, state)]).transpose(1, 2, 0)[[0, 1, 4]]
        for way, state in ((steps, start), (steps.mirrored(), end))
    )
    right = right[:, :, ::-1] * np.array([1, -1, 1])[:, None, None]
    for states in (left, right):
        size = np.hypot(*np.abs(states[:2])) + 1e-300
        states[:2] /= size
        states[2] += np.log(size)
    joint = (left[2] + right[2]).real.argmax(axis=1)[:, None]
    here, there = (np.take_along_axis(states, joint[None], axis=2) for states in (left, right))
    before = np.arange(left.shape[2]) <= joint
    turn = (here[:2] * there[:2].conj()).sum(axis=0)
    scale = np.exp(np.where(before, left[2] - here[2], right[2] - there[2]))
    field, flux = np.where(before, left[:2], right[:2] * turn) * scale
    return field, flux
