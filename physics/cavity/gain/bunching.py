"""How a beam of constant speed is bunched by a weak axial field."""

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes
from lumichain.physics.cavity.drive import Drive
from lumichain.physics.cavity.integrals import quadrature


def response(drive: Drive, count: int) -> Complexes:
    """The matrix that takes the cosine coefficients of E_z to those of the beam current.

    I(z) = −i(β_e I_dc/2V₀) ∫₀ᶻ s e^{iβ_e s} E_z(z − s) ds. The overlap of two cosines shifted by s is
    elementary, which leaves single integrals over s. As spherical Bessel functions they stay exact
    where the beam is in step with one of the cosines.
    """
    beam, length = drive.tube.beam, drive.tube.length_m
    beta, axial = drive.omega / beam.speed_m_per_s, np.arange(count)
    p = axial * np.pi / length
    half_phase = np.stack([beta + p, beta - p]) * length / 2
    j0, j1, j2 = (special.spherical_jn(order, half_phase) * np.exp(1j * half_phase) for order in range(3))
    ramp = length**2 / 2 * (j0 + 1j * j1)  # ∫ s e^{iws} ds for w = β ± p
    arch = length**3 / 6 * (j0 + j2)  # ∫ s(d − s) e^{iws} ds
    sine, cosine = (ramp[0] - ramp[1]) / 2j, arch.mean(axis=0)

    parity, gaps = (-1.0) ** axial, np.subtract.outer(p**2, p**2)
    np.fill_diagonal(gaps, 1)
    overlap = (np.outer(parity, parity * p * sine) - (p * sine)[:, None]) / gaps
    np.fill_diagonal(overlap, np.append(cosine[0], (cosine[1:] - sine[1:] / p[1:]) / 2))
    norms = quadrature.norms(length, axial)
    return np.asarray(-1j * beta * beam.current_a / (2 * beam.voltage_v) * np.outer(norms, norms) * overlap)
