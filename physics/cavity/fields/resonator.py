"""Form A: the field between metal ends as resonant cavity modes plus a potential part."""

import numpy as np

from lumichain.physics.arrays import Complexes
from lumichain.physics.cavity.drive import Drive
from lumichain.physics.cavity.fields.guide import Source
from lumichain.physics.cavity.fields.series import Family
from lumichain.physics.cavity.modes import MU0


def terms(
    drive: Drive, family: Family, source: Source, shapes: Complexes, cosine: Complexes, sine: Complexes
) -> Complexes:
    """The coefficients over l of one order's field: shape (2, 3, ρ, l), the modes' part first.

    `cosine` and `sine` are the current's spectra C and S for l = 0, 1, ...
    """
    p = np.arange(cosine.size) * np.pi / drive.tube.length_m
    kappa, te = family.kappa[:, None], family.te[:, None]
    ks2 = kappa**2 + p**2
    j_z, j_t = np.outer(source.axial, cosine), np.outer(source.azimuthal, sine)
    # There is no TE mode with l = 0, so its cut-off is not a pole.
    resonance = 1j * drive.omega * MU0 / np.where(te & (p == 0), 1, ks2 - drive.k2)
    tm = ~te * resonance * (kappa * j_z - p * j_t) / ks2
    potential = ~te * (p * j_z + kappa * j_t) / (1j * drive.omega_eps * ks2)
    parts = ((te * resonance * j_t - p * tm, kappa * tm), (kappa * potential, p * potential))
    return np.stack([np.concatenate([shapes[:2] @ v, shapes[2:] @ u]) for v, u in parts])
