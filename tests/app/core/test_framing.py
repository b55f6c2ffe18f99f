import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lumichain.app.core import decimate
from lumichain.app.core.framing import Framed, color_limits
from lumichain.app.core.sheet import Axis, Curve, Image, Plot


def framed(x, y, across=Axis("x"), up=Axis("y")):  # noqa: B008
    return Framed(Plot("title", across, up, [Curve("curve", x, y)]))


@given(seed=st.integers(0, 99), count=st.integers(2501, 60_000), log=st.booleans())
def test_thinning_keeps_the_ends_and_every_spike(seed, count, log):
    rng = np.random.default_rng(seed)
    x, y = np.arange(1.0, count + 1), rng.uniform(-1, 1, count)
    high, low = rng.choice(count, 2, replace=False)
    y[high], y[low] = 50, -70
    thin_x, thin_y = decimate.envelope(x, y, log)
    assert len(thin_x) <= 2 * decimate.BUCKETS + 2 and (np.diff(thin_x) >= 0).all()
    assert (thin_x[0], thin_y[0], thin_x[-1], thin_y[-1]) == (1, y[0], count, y[-1])
    assert (thin_y.max(), thin_y.min()) == (50, -70)
    warp = np.log if log else np.asarray
    assert abs(warp(thin_x[thin_y.argmax()]) - warp(x[high])) <= np.ptp(warp(x)) / decimate.BUCKETS


def test_a_falling_axis_is_thinned_and_zoomed_too():
    x = np.arange(10_000.0)[::-1]
    trace = framed(x, x**2).traces[0]
    assert (np.diff(trace.overview[1]) >= 0).all() and len(trace.overview[0]) < 2000
    near_x, near_y = trace.within((100, 103))
    assert (near_x.tolist(), near_y.tolist()) == ([99, 100, 101, 102, 103, 104], (near_x**2).tolist())


def test_a_zero_on_a_log_axis_hides_nothing_else():
    plot = framed([1, 2, 3, 4], [1, 0, 1e-6, np.inf], up=Axis("y", log=True))
    assert np.isnan(plot.traces[0].overview[1]).tolist() == [False, True, False, True]
    low, high = plot.limits()[1]
    assert 1e-8 < low < 1e-6 and 1 < high < 100


@given(
    st.lists(st.floats(), max_size=4), st.booleans(), st.sampled_from([(None, None), (1, None), (None, 1)])
)
def test_any_values_give_usable_limits(values, log, limits):
    for low, high in framed(range(len(values)), values, up=Axis("y", log=log, limits=limits)).limits():
        assert np.isfinite([low, high]).all() and low < high


def test_an_image_on_a_falling_grid_is_turned_round():
    image = Image([3, 2, 1], [0, 1], [[30, 20, -10], [31, 21, 11]], Axis("z"), diverging=True)
    assert (image.x.tolist(), image.z[0].tolist()) == ([1, 2, 3], [-10, 20, 30])
    assert color_limits(image) == (-31, 31)
    with pytest.raises(TypeError, match="evenly spaced"):
        Image([1, 2, 4], [0, 1], np.zeros((2, 3)), Axis("z"))
