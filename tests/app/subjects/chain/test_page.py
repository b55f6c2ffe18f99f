"""The chain page as a whole: its overview, its notes and what it keeps in memory."""

import weakref

import numpy as np
import pytest

from lumichain.app import compute
from lumichain.app.core.page import silent
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Curve
from lumichain.app.subjects.chain import PAGE, kept, solving
from lumichain.app.subjects.cluster import solving as real_chains
from lumichain.physics import chain


def drawn(**changes):
    return [
        [(layer.y if isinstance(layer, Curve) else layer.at).tobytes() for layer in plot.layers]
        for plot in compute("chain", view="overview", **changes).plots
    ]


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({"material": "Ag"}, [0, 1, 2, 3]),
        ({"radius_nm": 60}, [0, 1, 2, 3]),
        ({"wavelength_nm": 650}, [0, 1, 2, 3]),
        ({"count": 40}, [1, 2, 3]),
        ({"ratio": 2}, [1, 2, 3]),
    ],
)
def test_each_main_slider_moves_the_overview(change, moved):
    assert [i for i, (a, b) in enumerate(zip(drawn(), drawn(**change), strict=True)) if a != b] == moved


def test_the_overview_agrees_with_the_views_that_it_sums_up():
    assert (PAGE.welcome, PAGE.views[0].key) == ("overview", "dispersion")
    dispersion, currents, far, reading = compute("chain", view="overview", ratio=1).plots
    assert dispersion.curve("ϑ″, decay").y.min() < 1e-9
    size = compute("chain", view="currents", ratio=1).plots[0].curve("all neighbours").y
    assert currents.curve("all neighbours").y == pytest.approx(size)
    assert reading.curve("all neighbours").y[0] == pytest.approx(size[2])
    ratio = compute("chain", view="far-neighbours", ratio=1).plots[1].curve("real part").y
    np.testing.assert_array_equal(far.curve("real part").y, ratio)


def test_notes_are_those_of_the_models_on_screen():
    state = PAGE.state().changed(models=("all",))
    summary = PAGE.summary(state)
    assert not any("conserve" in note for note in summary.notes)
    assert [figure.value for figure in summary.figures if "Energy" in figure.label] == ["1.000"]
    assert "conserve" in PAGE.view("far-neighbours").compute(state, silent).notes[0]
    assert not PAGE.view("sphere").summary_notes


def test_a_job_shares_large_solutions_and_leaves_only_small_ones(monkeypatch):
    monkeypatch.setattr(solving, "_KEPT", kept.Kept(budget_bytes=10_000))
    large, small = (PAGE.state().changed(count=count) for count in (1000, 100))
    few = weakref.ref(solving.solved(small, "all"))
    many = weakref.ref(solving.solved(large, "all"))
    assert solving.solved(large, "all") is many()
    del large, small
    assert many() is None
    assert solving.solved(PAGE.state().changed(count=100), "all") is few()
    for count in (101, 102):
        solving.solved(PAGE.state().changed(count=count), "all")
    assert few() is None


def test_the_size_of_a_multipole_solution_counts_its_waves():
    solution = chain.solve(chain.Chain("Au", 50, 10, 20), 600, "multipole", lmax=4)
    assert kept.size_bytes(solution) == 16 * 10 * (3 + 2 * 8)


def carried_over(**values):
    state = PAGE.state().changed(**values)
    outcome = PAGE.action("real-chain").run(state, silent)
    return state, Setup.new(outcome.page, **outcome.changes).state, outcome.message


@pytest.mark.parametrize("model", ["all", "multipole"])
@pytest.mark.parametrize("polarization", chain.POLARIZATIONS)
@pytest.mark.parametrize("drive", ["left", "both", "plane"])
def test_the_real_chain_is_the_same_chain(drive, polarization, model):
    ours, theirs, _ = carried_over(
        material="Si",
        radius_nm=60,
        count=5,
        gap_nm=15,
        host_index=1.2,
        wavelength_nm=520,
        ratio=3,
        phase_deg=40,
        angle_deg=35,
        drive=drive,
        polarization=polarization,
        models=(model,),
        automatic_lmax=False,
        lmax=2,
    )
    expected, found = solving.solved(ours, model), real_chains.solved(theirs)
    assert found.extinction_nm2 == pytest.approx(expected.extinction_nm2)
    assert abs(found.currents) == pytest.approx(abs(expected.currents))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"count": 200_000}, "cut to 1,000"),
        ({"count": 900, "models": ("multipole",)}, "opens with electric dipoles"),
        ({"count": 125, "models": ("multipole",), "shortest_nm": 0.01}, "your chain"),
        ({"count": 20, "models": ("multipole",), "automatic_lmax": False, "lmax": 30}, "lowered to 10"),
        ({"drive": "spot"}, "no spot"),
        ({"coupling": "rayleigh", "drive": "plane", "angle_deg": 180}, "Rayleigh"),
    ],
)
def test_what_cannot_be_carried_over_is_said(values, words):
    assert words in carried_over(**values)[2]
