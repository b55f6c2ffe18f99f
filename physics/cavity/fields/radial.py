"""Form C: the field between metal ends, with the sum over radial modes done in closed form."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Complexes, Floats, Ints, Progress
from lumichain.physics.cavity.drive import Current, Drive, limit
from lumichain.physics.cavity.integrals import green, quadrature
from lumichain.physics.cavity.integrals.quadrature import Spectra
from lumichain.physics.cavity.modes import MU0

_CHUNK = 400_000  # elements of the largest array in one step
_REMEDY = "Look further from the wire and the beam's edge, at fewer points, or at a shorter tube."


def last_axial(drive: Drive, distance: float, decay: float) -> int:
    """The l at which a term has fallen by exp(−decay) over `distance` from its source."""
    return math.ceil(math.hypot(drive.k0, decay / distance) * drive.tube.length_m / math.pi) + 2


def last_order(drive: Drive, rho: float, decay: float) -> int:
    """The same for n, at the radius `rho`."""
    if rho == 0:
        return 1
    return math.ceil(drive.k0 * rho + decay / abs(math.log(rho) - math.log(drive.tube.helix.radius_m))) + 1


def beam_distance(drive: Drive, rho: float) -> float:
    """How far `rho` counts as being from the beam's edge, across which the field is continuous."""
    radius = drive.tube.beam.radius_m
    return max(abs(rho - radius), radius / 2)


def chunks(last: int, rows: int) -> Iterator[Ints]:
    """0..last, in pieces that keep an array of `rows` rows small."""
    step = max(_CHUNK // rows, 1)
    for start in range(0, last + 1, step):
        yield np.arange(start, min(start + step, last + 1))


def check_helix_work(drive: Drive, current: Current, last: int, top: int) -> int:
    """Refuse spectra that would take too long; otherwise say how many rows their arrays have."""
    samples = quadrature.helix_samples(drive.tube.helix, current.rate + last * math.pi / drive.tube.length_m)
    limit("The helix's spectrum", samples * last, 3e8, _REMEDY)
    limit("The sum around the axis", top, 3000, _REMEDY)
    return max(samples // 4, 2 * top + 1)


@dataclass(frozen=True)
class Ring:
    """What the fields of the helix at every radius share, for some axial indices."""

    drive: Drive
    p: Floats
    tau: Complexes
    source: green.Bessel
    wall: green.Bessel

    @classmethod
    def of(cls, drive: Drive, top: int, axial: Ints) -> "Ring":
        tube = drive.tube
        p = quadrature.wavenumbers(tube.length_m, axial)
        tau = green.radial_decay(p, drive.k2)
        source, wall = (green.bessel(top, tau * r) for r in (tube.helix.radius_m, tube.wall_radius_m))
        return cls(drive, p, tau, source, wall)

    def field(self, spectra: Spectra, rho: float) -> Complexes:
        """The coefficients of E_ρ, E_φ and E_z, of shape (3, currents, n, l).

        `spectra` holds n = −top..top and the first of the ring's axial indices.
        """
        radius = self.drive.tube.helix.radius_m
        top, count = spectra.cosine.shape[1] // 2, spectra.cosine.shape[2]
        p, tau, n = self.p[:count], self.tau[:count], np.arange(-top, top + 1)[:, None]
        rho = max(rho, 1e-13 * radius)  # the axis as a limit
        kernel = green.green(
            self.source.part(top, count),
            green.bessel(top, tau * rho),
            self.wall.part(top, count),
            rho > radius,
        )
        row = np.abs(n[:, 0])
        u = tau**2 * spectra.cosine - 1j * n * p / radius * spectra.sine
        tm = u * (-1j / (math.tau * self.drive.omega_eps))
        te = spectra.sine * (-1j * self.drive.omega * MU0 / math.tau)
        e_z = tm * kernel.g[row]
        e_rho = (tm * (p * kernel.g_slope[row]) - te * (1j * n / rho * kernel.d_level[row])) / tau
        e_phi = e_z * (1j * n * p / (rho * tau**2)) + te * kernel.d[row]
        return np.stack([e_rho, e_phi, e_z])


def synthesize(terms: Complexes, length: float, z: Floats) -> Complexes:
    """Sum (E_ρ, E_φ, E_z) over l: shape (3, ρ, l) to (3, ρ, z)."""
    result = np.zeros((3, terms.shape[1], z.size), complex)
    for axial in chunks(terms.shape[2] - 1, z.size):
        result[:2] += terms[:2, :, axial] @ quadrature.sines(length, axial, z).T
        result[2] += terms[2][:, axial] @ quadrature.cosines(length, axial, z).T
    return result


def check_synthesis(radii: int, last: int, points: int) -> None:
    limit("The table of radii against axial terms", radii * last, 1e6, _REMEDY)
    limit("The sum along the axis", last * points, 2e8, _REMEDY)


def helix_field(
    drive: Drive, rho: Floats, phi: float, z: Floats, decay: float, progress: Progress
) -> Complexes:
    """(E_ρ, E_φ, E_z) of the assumed helix current, of shape (3, ρ, z)."""
    helix, current = drive.tube.helix, drive.helix_current()
    lasts = [last_axial(drive, abs(r - helix.radius_m), decay) for r in rho]
    tops = [last_order(drive, r, decay) for r in rho]
    last, top = max(lasts), max(tops)
    limit("The radial form", sum(a * b for a, b in zip(lasts, tops, strict=True)), 4e7, _REMEDY)
    check_synthesis(rho.size, last, z.size)
    orders = np.arange(-top, top + 1)
    terms = np.zeros((3, rho.size, last + 1), complex)
    for axial in chunks(last, check_helix_work(drive, current, last, top)):
        spectra, ring = quadrature.helix_spectra(helix, current, orders, axial), Ring.of(drive, top, axial)
        for i, r in enumerate(rho):
            progress((axial[0] + axial.size * i / rho.size) / (last + 1))
            count, around = min(lasts[i] + 1 - axial[0], axial.size), slice(top - tops[i], top + tops[i] + 1)
            if count > 0:
                part = Spectra(spectra.cosine[:, around, :count], spectra.sine[:, around, :count])
                terms[:, i, axial[:count]] = np.exp(1j * orders[around] * phi) @ ring.field(part, r)[:, 0]
    return synthesize(terms, helix.length_m, z)


def _axial_source(drive: Drive, spectrum: Complexes) -> tuple[Floats, Complexes, Complexes]:
    """p, τ and the factor that turns a Green's function into E_z, for a source with n = 0."""
    p = quadrature.wavenumbers(drive.tube.length_m, np.arange(spectrum.size))
    tau = green.radial_decay(p, drive.k2)
    return p, tau, -1j * tau**2 * spectrum / (math.tau * drive.omega_eps)


def beam_terms(drive: Drive, rho: Floats, last: int) -> Complexes:
    """The coefficients of the beam's field, of shape (3, ρ, l), without the local term inside it."""
    tube = drive.tube
    spectrum = quadrature.cosine_spectrum(drive.beam_current(), tube.length_m, np.arange(last + 1))
    p, tau, source = _axial_source(drive, spectrum)
    terms = np.zeros((3, rho.size, last + 1), complex)
    for i, r in enumerate(rho):
        terms[0, i] = source * p / tau * green.beam_green(tau, tube.beam.radius_m, r, tube.wall_radius_m, 1)
        terms[2, i] = source * green.beam_green(tau, tube.beam.radius_m, r, tube.wall_radius_m)
    return terms


def _local_field(drive: Drive, z: Floats) -> Complexes:
    """J/(iωε), the slowest part of the series inside the beam, summed."""
    area = math.pi * drive.tube.beam.radius_m**2
    return drive.beam_current().at(z) / (1j * drive.omega_eps * area)


def last_beam_axial(drive: Drive, distance: float, decay: float) -> int:
    """As `last_axial`, but always well past the beam's own wavenumber."""
    own = math.ceil(3 * drive.beam_current().rate * drive.tube.length_m / math.pi)
    last = last_axial(drive, distance, decay) + own
    limit("The beam's spectrum", last, 1e5, "Make the beam wider, or look further from it.")
    return last


def beam_field(drive: Drive, rho: Floats, z: Floats, decay: float) -> Complexes:
    """(E_ρ, E_φ, E_z) of the prescribed beam, of shape (3, ρ, z)."""
    last = last_beam_axial(drive, min(beam_distance(drive, r) for r in rho), decay)
    check_synthesis(rho.size, last, z.size)
    result = synthesize(beam_terms(drive, rho, last), drive.tube.length_m, z)
    inside = rho < drive.tube.beam.radius_m
    if inside.any():
        result[2, inside] += _local_field(drive, z)
    return result


def fields_on_beam(drive: Drive, z: Floats, decay: float) -> Complexes:
    """E_z of the helix and of the beam, averaged over the beam: shape (2, z)."""
    tube, current = drive.tube, drive.helix_current()
    beam, length = tube.beam.radius_m, tube.length_m
    last_helix = last_axial(drive, tube.helix.radius_m - beam, decay)
    last_beam = last_beam_axial(drive, 2 * beam, decay)
    limit("The helix's spectrum", last_helix, 1e5, "Leave more room between the beam and the helix.")
    terms = np.zeros((2, max(last_helix, last_beam) + 1), complex)
    check_synthesis(1, terms.shape[1], z.size)

    _, tau, source = _axial_source(
        drive, quadrature.cosine_spectrum(current, length, np.arange(last_helix + 1))
    )
    terms[0, : tau.size] = source * green.beam_green(tau, beam, tube.helix.radius_m, tube.wall_radius_m)
    spectrum = quadrature.cosine_spectrum(drive.beam_current(), length, np.arange(last_beam + 1))
    _, tau, source = _axial_source(drive, spectrum)
    terms[1, : tau.size] = source * green.beam_self_green(tau, beam, tube.wall_radius_m)

    result = np.zeros((2, z.size), complex)
    for axial in chunks(terms.shape[1] - 1, z.size):
        result += terms[:, axial] @ quadrature.cosines(length, axial, z).T
    result[1] += _local_field(drive, z)
    return result
