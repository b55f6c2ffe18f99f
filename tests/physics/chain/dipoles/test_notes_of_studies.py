"""Whatever reports the numbers of a dipole model says when multipoles would change them."""

import pickle

import pytest

from lumichain.physics import chain
from lumichain.physics.chain import Chain

STUDIES = {
    "comparator": lambda s, nm: chain.comparator(chain.solve(s, nm), [3], readout="magnitude"),
    "phase_sensitivity": lambda s, nm: chain.phase_sensitivity(chain.solve(s, nm), [3], [5]),
    "quantiser": lambda s, nm: chain.quantiser(chain.solve(s, nm), 2),
    "length_sweep": lambda s, nm: chain.length_sweep(s, nm, [2, s.count], "all"),
    "transfer_spectrum": lambda s, nm: chain.transfer_spectrum(s, nm),
    "dimer_modes": lambda s, nm: chain.dimer_modes(s, nm),
}


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_silicon_is_doubted_and_small_silver_spheres_are_not(study):
    silicon = pickle.loads(pickle.dumps(study(Chain(12.1, 200, 8, 200), 1450)))
    assert any("doubtful" in note for note in silicon.notes)
    assert not any("doubtful" in note for note in study(Chain("Ag", 15, 8, 45), 365).notes)


def test_the_first_order_currents_are_judged():
    assert any("doubtful" in note for note in chain.far_neighbours(Chain("Au", 76, 30), 603.7).notes)


@pytest.mark.parametrize("model", ["nearest", "all", "multipole"])
def test_the_ladder_is_said_to_need_nearest_neighbours(model):
    notes = chain.quantiser(chain.solve(Chain("Si", 68, 10), 494.33, model), 5).notes
    assert any("ladder" in note for note in notes) == (model != "nearest")
