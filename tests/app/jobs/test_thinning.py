import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lumichain.app.core.framing import Framed
from lumichain.app.core.sheet import Axis, Curve, Cycle, Frames, Plot, Sheet
from lumichain.app.jobs.thinning import RESULT_BYTES, Thinned, thin

COUNT = 300_000
X = np.arange(1.0, COUNT + 1)


def sheet_of(x, y, log_x=False, log_y=False, motion=None):
    curve = Curve("a", x, y, motion=motion)
    return Sheet([Plot("", Axis("x", log=log_x), Axis("y", log=log_y), [curve])], notes=["kept"])


def curve_of(sheet):
    return sheet.plots[0].curve("a")


def test_a_small_sheet_is_left_alone():
    sheet = sheet_of(X[:50_000], X[:50_000])
    assert thin(sheet, {}) is sheet


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 99), st.booleans(), st.booleans(), st.booleans(), st.floats(0, 5), st.floats(1, 5))
def test_the_screen_shows_the_same_envelope_and_a_window_its_detail(seed, log_x, log_y, falling, at, wide):
    y = np.random.default_rng(seed).standard_cauchy(COUNT)
    y[100_000:120_000] = np.nan
    step = -1 if falling else 1
    whole, window = sheet_of(X[::step], y[::step], log_x, log_y), (10**at, 10**at + 10**wide)
    thinned = thin(whole, {0: window})
    curve = curve_of(thinned)
    assert isinstance(thinned, Thinned) and thinned.notes == ["kept"]
    assert len(pickle.dumps(thinned)) < RESULT_BYTES / 20
    np.testing.assert_array_equal(curve.y, y[curve.x.astype(int) - 1])
    assert np.isnan(curve.y).any() and (step * np.diff(curve.x) > 0).all()
    assert Framed(thinned.plots[0]).limits() == Framed(whole.plots[0]).limits()
    assert not thinned.lacks(0, window)

    wanted, got = ((x >= window[0]) & (x <= window[1]) for x in (X, curve.x))
    if wanted.sum() < 1000 and window[1] < 2 * window[0]:
        assert got.sum() == wanted.sum()
    # Every twentieth of the window keeps its peak, give or take a bucket at its ends.
    edges = (np.geomspace if log_x else np.linspace)(*window, 401)
    for k in range(0, 380, 20):
        inner = y[(edges[k + 1] <= X) & (edges[k + 19] >= X)]
        if (inner > 0).any():
            assert np.nanmax(curve.y[(curve.x >= edges[k]) & (curve.x <= edges[k + 20])]) >= np.nanmax(inner)


def test_detail_is_asked_for_only_where_there_is_more_to_see():
    sheet = sheet_of(X, np.sin(X))
    overview, closer, closest = (thin(sheet, w) for w in ({}, {0: (1e4, 5e4)}, {0: (2e4, 2.1e4)}))
    assert not any(overview.lacks(0, w) for w in [(-1e6, 1e6), (1, 1e5), (4e5, 5e5)])
    assert overview.lacks(0, (1e4, 5e4)) and not overview.lacks(1, (1e4, 5e4))
    assert not closer.lacks(0, (2e4, 6e4)) and closer.lacks(0, (2e4, 2.1e4)) and closer.lacks(0, (2e5, 2.4e5))
    assert not closest.lacks(0, (20_100, 20_110))


def test_a_curve_that_doubles_back_keeps_its_outline():
    angle = np.linspace(0, 6 * np.pi, COUNT)
    curve = curve_of(thin(sheet_of(np.cos(angle), np.sin(angle)), {}))
    assert len(curve.x) < 5000 and np.hypot(np.diff(curve.x), np.diff(curve.y)).max() < 0.02


@pytest.mark.parametrize("motion", [Cycle(1j * X, 2 * X), Frames(np.array([X, 2 * X]), ["a", "b"])])
def test_motion_follows_the_points_that_are_kept(motion):
    curve = curve_of(thin(sheet_of(X, np.sin(X), motion=motion), {}))
    doubled = curve.motion.mean if isinstance(motion, Cycle) else curve.motion.values[1]
    np.testing.assert_array_equal(doubled, 2 * curve.x)
