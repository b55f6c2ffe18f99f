import math

import numpy as np
import pytest
from scipy import constants, special

from lumichain.physics import cavity
from lumichain.physics.errors import InputError, LimitError

BOX = cavity.Cavity(radius_m=0.035, length_m=0.09)


@pytest.mark.parametrize(
    ("indices", "ghz", "q"),
    [
        (("TM", 0, 1, 0), 3.278358, 21833),
        (("TE", 1, 1, 1), 3.012296, 21524),
        (("TE", 0, 1, 1), 5.482637, 40036),
    ],
)
def test_reference_modes(indices, ghz, q):
    mode = BOX.mode(*indices, conductivity_s_per_m=5.8e7)
    assert mode.frequency_hz == pytest.approx(ghz * 1e9, rel=2e-7)
    assert mode.q == pytest.approx(q, abs=0.6)


@pytest.mark.parametrize("indices", [("TM", 0, 2, 0), ("TM", 2, 1, 3), ("TE", 0, 2, 1), ("TE", 3, 2, 4)])
def test_q_is_the_volume_integral_of_h_over_its_wall_integral(indices):
    kind, n, m, axial = indices
    mode, radius, length = BOX.mode(*indices), BOX.radius_m, BOX.length_m
    kappa = (special.jn_zeros if kind == "TM" else special.jnp_zeros)(n, m)[-1] / radius
    p = axial * math.pi / length

    def h(rho, z):
        """|H_ρ|², |H_φ|² and |H_z|²."""
        x = kappa * rho
        slope, around = special.jvp(n, x) * np.cos(p * z), n * special.jv(n, x) / x * np.cos(p * z)
        if kind == "TM":
            return around**2, slope**2, 0 * slope
        return (p * slope) ** 2, (p * around) ** 2, (kappa * special.jv(n, x) * np.sin(p * z)) ** 2

    x, w = np.polynomial.legendre.leggauss(60)
    rho, z, dz = radius * (x + 1) / 2, length * (x + 1) / 2, w * length / 2
    area = rho * w * radius / 2
    stored = area @ sum(h(rho[:, None], z)) @ dz
    walls = radius * sum(h(radius, z)[1:]) @ dz + 2 * sum(h(rho, 0)[:2]) @ area
    skin = (math.pi * mode.frequency_hz * constants.mu_0 * 5.8e7) ** -0.5
    assert mode.q == pytest.approx(2 * stored / (skin * walls), rel=1e-10)


def test_the_list_holds_every_mode_once_and_in_order():
    every = [
        BOX.mode(kind, n, m, axial)
        for kind in ("TM", "TE")
        for n in range(12)
        for m in range(1, 6)
        for axial in range(kind == "TE", 10)
    ]
    listed = BOX.modes(12e9)
    assert set(listed) == {mode for mode in every if mode.frequency_hz <= 12e9}
    assert len(set(listed)) == len(listed)
    assert [mode.name for mode in listed[:3]] == ["TE111", "TM010", "TM011"]
    assert BOX.modes(1e9) == ()
    assert [BOX.propagating(10e9, kind) for kind in ("TM", "TE")] == [10, 16]


def test_the_chart_line_of_a_mode_passes_through_other_cavities():
    shorter = cavity.Cavity(0.035, 0.05).mode("TE", -2, 1, 2)
    assert BOX.mode("TE", 2, 1, 2).frequency_at(0.05) == pytest.approx(shorter.frequency_hz)
    assert BOX.mode("TM", 12, 1, 0).name == "TM12,1,0"


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("TE", 1, 1, 0), "l of a TE mode"),
        (("TM", 0, 0, 0), "m must"),
        (("TEM", 0, 1, 0), "kind"),
        (("TM", 0.5, 1, 0), "n must"),
        (("TM", 0, 1, 0, 0), "conductivity"),
    ],
)
def test_modes_that_do_not_exist(arguments, named):
    with pytest.raises(InputError, match=named):
        BOX.mode(*arguments)


@pytest.mark.parametrize(("box", "hz"), [(BOX, 1e13), (cavity.Cavity(0.035, 100), 2e10)])
def test_too_long_a_list_is_refused(box, hz):
    with pytest.raises(LimitError, match="max_frequency_hz"):
        box.modes(hz)
