"""A wave carried through layers, from the exit back to the entrance.

At each face the wave is its field U and V = Y (forward − backward), which are both continuous. Going
backwards follows the solution that grows, which is the stable direction. The growth itself is kept
apart as a logarithm, so that no barrier is thick enough to overflow.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.lattice.layer import Layer

_RESCALE_EVERY = 8


class Face(NamedTuple):
    """The wave (`field`, `partner`) × exp(i `phase`), for a unit field at the exit."""

    field: Complexes
    partner: Complexes
    phase: Complexes

    def before(self, layer: Layer) -> "Face":
        """The wave at the other side of the layer that ends here."""
        return Face(*layer.crossed(self.field, self.partner), self.phase - layer.phase)

    def per_incident(self, first: "Face", front: Complexes) -> tuple[Complexes, Complexes]:
        """U and V here when a unit wave meets the `first` face from a medium of Y = `front`."""
        scale = 2 * front * np.exp(1j * (self.phase - first.phase)) / (front * first.field + first.partner)
        return self.field * scale, self.partner * scale

    def flux(self, first: "Face", front: Complexes) -> Floats:
        """The power that crosses this face. The unit wave brings Re `front`."""
        field, partner = self.per_incident(first, front)
        return np.asarray((field.conjugate() * partner).real)


def faces(backwards: Iterable[Layer], back: Complexes) -> Iterator[Face]:
    """The wave at each face, from the last, behind which lies a medium of Y = `back`."""
    face = Face(np.ones_like(back), back, np.zeros_like(back))
    yield face
    for count, layer in enumerate(backwards, start=1):
        face = face.before(layer)
        if count % _RESCALE_EVERY == 0:
            size = np.abs(face.field) + np.abs(face.partner)
            face = Face(face.field * (1 / size), face.partner * (1 / size), face.phase - 1j * np.log(size))
        yield face


def amplitudes(front: Complexes, backwards: Iterable[Layer], back: Complexes) -> tuple[Complexes, Complexes]:
    """The reflected and the transmitted U, for a unit wave from a medium of Y = `front`."""
    (first,) = deque(faces(backwards, back), maxlen=1)
    matched = front * first.field
    share = 1 / (matched + first.partner)
    return (matched - first.partner) * share, 2 * front * share * np.exp(-1j * first.phase)
