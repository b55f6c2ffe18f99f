from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from lumichain.physics import chain
from lumichain.physics.errors import InputError

SILICON = chain.Chain(18.74 + 0.64j, 68, 10)
ONE_BEAM = chain.solve(SILICON, 494.3, "nearest")
READ = {"real": np.real, "magnitude": np.abs, "intensity": lambda current: abs(current) ** 2}


def test_reference_values():
    found = chain.comparator(ONE_BEAM, [3, 5])
    assert found.slope == pytest.approx([0.56459262, 0.22657622], abs=1e-8)
    assert found.null_ratios[1].real == pytest.approx(0.63059241, abs=1e-8)
    assert not found.residual.any()
    assert "superposition" in found.notes[0]


@pytest.mark.parametrize("model", ["nearest", "first-order", "all"])
@pytest.mark.parametrize("readout", chain.READOUTS)
def test_readout_is_that_of_a_two_beam_solve(model, readout):
    found = chain.comparator(
        chain.solve(SILICON, 494.3, model, chain.EndBeams(2j)), [1, 6], (2, 50), 20, readout
    )
    both = chain.solve(SILICON, 494.3, model, chain.EndBeams(50 * np.exp(1j * np.radians(20)), 1))
    assert found.values[:, -1] == pytest.approx(READ[readout](both.currents[[0, 5]]))


@given(
    st.integers(1, 10), st.floats(-180, 180), st.sampled_from(["magnitude", "intensity"]), st.floats(2, 100)
)
def test_best_line_matches_a_linear_program(sphere, phase, readout, high):
    found = chain.comparator(ONE_BEAM, [sphere], (1, high), phase, readout, points=401)
    span = np.ptp(found.values)
    y, ones = found.values[0] / span, np.ones(401)
    sides = np.vstack([np.column_stack([sign * found.ratios, sign * ones, -ones]) for sign in (1, -1)])
    worst = optimize.linprog([0, 0, 1], sides, np.concatenate([y, -y]), bounds=(None, None)).fun
    # The program sees only the samples, and may miss the tip of a sharp dip by half a step.
    assert worst * 0.99 - 1e-7 <= found.nonlinearity[0] <= worst * 1.01 + 2e-3
    assert abs(found.residual).max() / span == pytest.approx(found.nonlinearity[0], rel=0.01, abs=1e-10)


def test_a_pure_square_law_deviates_by_an_eighth():
    assert chain.comparator(np.array([1, 0]), [1], (0, 1), readout="intensity").nonlinearity == [0.125]


def test_null_ratios_darken_their_spheres():
    for sphere, ratio in enumerate(chain.null_ratios(ONE_BEAM)):
        assert abs(chain.solve(SILICON, 494.3, "nearest", chain.EndBeams(ratio, 1)).currents[sphere]) < 1e-13


@pytest.mark.parametrize("readout", chain.READOUTS)
def test_phase_sensitivity_matches_single_phases(readout):
    phases = [0, 2, 10, 30]
    sweep = chain.phase_sensitivity(ONE_BEAM, [3, 7], phases, readout=readout)
    singles = [
        chain.comparator(ONE_BEAM, [3, 7], phase_deg=p, readout=readout, points=20_001) for p in phases
    ]
    for index, single in enumerate(singles):
        assert sweep.nonlinearity[:, index] == pytest.approx(single.nonlinearity)
        assert sweep.slope[:, index] == pytest.approx(single.slope)
        drift = abs(single.values - singles[0].values).max(axis=1) / np.ptp(singles[0].values, axis=1)
        assert sweep.drift[:, index] == pytest.approx(drift, rel=0.02)


@pytest.mark.parametrize("readout", chain.READOUTS)
def test_spheres_that_a_beam_does_not_reach_stay_finite(readout):
    long = chain.solve(replace(SILICON, count=4000), 494.3, "nearest")
    spheres = range(1, 4001, 7)
    found = chain.comparator(long, spheres, readout=readout, points=3)
    assert np.isfinite([found.slope, found.intercept]).all()
    assert ((found.nonlinearity >= 0) & (found.nonlinearity <= 0.5)).all()
    assert "reaches sphere" in found.notes[-1]
    assert np.isfinite(chain.phase_sensitivity(long, spheres, [0, 90], readout=readout).drift).all()
    assert np.isinf(chain.null_ratios(long)[-1])
    assert chain.quantiser(long, 5).level == 0


@given(st.floats(0.02, 200), st.sampled_from(["nearest", "all"]), st.floats(-60, 60))
def test_flipped_spheres_have_changed_sign(ratio, model, phase):
    found = chain.quantiser(chain.solve(SILICON, 494.3, model), ratio, phase)
    dark, lit = (
        chain.solve(SILICON, 494.3, model, chain.EndBeams(left, 1)).currents
        for left in (0, ratio * np.exp(1j * np.radians(phase)))
    )
    clear = abs(lit.real) > 1e-12
    np.testing.assert_array_equal(found.flipped[clear], (dark.real * lit.real < 0)[clear])
    assert found.lower_ratio < ratio <= found.upper_ratio
    assert found.levels([ratio]) == [found.level]


def test_the_ladder_is_geometric_for_even_n_and_absent_for_odd():
    decay = chain.dispersion(SILICON, 494.3).decay
    assert chain.quantiser(
        chain.solve(replace(SILICON, count=20), 494.3, "nearest"), 1
    ).step == pytest.approx(np.exp(2 * decay), rel=0.01)
    odd = chain.solve(replace(SILICON, count=9), 494.3, "nearest")
    assert chain.quantiser(odd, 5).step is None
    assert chain.quantiser(odd, 5).notes
    assert chain.quantiser(odd, 5, phase_deg=180).ladder.size == 9


@pytest.mark.parametrize(
    "change",
    [
        {"spheres": [0]},
        {"spheres": [11]},
        {"spheres": []},
        {"ratio_range": (5, 5)},
        {"readout": "phase"},
        {"phase_deg": np.nan},
        {"points": 10**9},
        {"one_beam": chain.solve(SILICON, 494.3, drive=chain.EndBeams(1, 1))},
        {"one_beam": np.array([1, np.nan])},
    ],
)
def test_bad_input(change):
    with pytest.raises(InputError):
        chain.comparator(**{"one_beam": ONE_BEAM, "spheres": [1]} | change)
