import gc
import weakref

from lumichain.app.core import history
from lumichain.app.core.history import History, Step
from lumichain.app.core.setups import Setup
from lumichain.physics import materials

START = Setup.new(stay_on_resonance=False)


def step(**values):
    return Step(START.changed(**values))


def counts_going_back(steps):
    found = [steps.present.setup.state.count]
    while earlier := steps.neighbour(-1):
        steps.go(earlier)
        found.append(earlier.setup.state.count)
    return found


def test_a_gesture_is_one_step_and_no_change_is_none():
    steps = History(step(count=1))
    for count, gesture in ((2, "a"), (3, "a"), (3, ""), (4, "a"), (5, "b"), (6, ""), (7, "")):
        steps.record(step(count=count), gesture)
    assert counts_going_back(steps) == [7, 6, 5, 4, 1]


def test_a_change_after_an_undo_drops_the_redo_and_never_rewrites_the_step():
    steps = History(step(count=1))
    steps.record(step(count=2), "a")
    steps.go(steps.neighbour(-1))
    steps.record(step(count=3), "a")
    assert steps.neighbour(1) is None and counts_going_back(steps) == [3, 1]


def test_the_oldest_steps_are_forgotten():
    steps = History(step(count=1))
    for count in range(2, 131):
        steps.record(step(count=count))
    assert counts_going_back(steps) == list(range(130, 130 - history.MAX_STEPS, -1))
    for count in range(200, 205):
        steps.go(step(count=count))
    assert steps.neighbour(history.MAX_STEPS) is None


def test_few_uploads_are_kept_alive():
    steps, films = History(step()), []
    for index in range(2, 14):
        film = materials.tabulated([400, 800], [index, index])
        films.append(weakref.ref(film))
        for count in (5, 6):
            steps.record(step(material=film, count=count))
    gc.collect()
    assert sum(film() is not None for film in films) == history.MAX_LARGE_VALUES + 1
