"""Inside the plot area: fit, zoom, hover, pins and motion."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from lumichain.app import compute
from lumichain.physics import chain
from tests.browser.driver import eventually

MAP = """() => {
  const figure = [...Bokeh.index.query((view) => view.model.type === "Figure" && view.el.isConnected)][0].model
  return Array.from(figure.renderers[0].data_source.data.image[0], (value) => (Number.isFinite(value) ? value : null))
}"""


def drag(visitor, plot, start, end):
    """From one place to another, each in shares of the plot's frame."""
    x, y, width, height = visitor.plots()[plot]["frame"]
    visitor.page.mouse.move(x + start[0] * width, y + start[1] * height)
    visitor.page.mouse.down()
    visitor.page.mouse.move(x + end[0] * width, y + end[1] * height, steps=3)
    visitor.page.mouse.up()


def point_at(visitor, index, x, y):
    plot = visitor.plots()[index]
    (left, top, width, height), across, up = plot["frame"], plot["x_range"], plot["y_range"]
    visitor.page.mouse.move(
        left + width * (x - across[0]) / np.ptp(across), top + height * (up[1] - y) / np.ptp(up)
    )


@pytest.mark.every_python
def test_hover_linked_zoom_and_maximising(visitor):
    page = visitor.open(view="overview").page
    home = visitor.plots()
    j, size = visitor.curve(1, "nearest neighbours")
    point_at(visitor, 1, j[6], size[6])
    tip = page.locator(".plot .tip:visible")
    expect(tip).to_have_text(f"nearest neighboursSphere j: 7|I| (lone sphere = 1): {size[6]:.5g}")

    drag(visitor, 1, (0.25, 0.5), (0.5, 0.51))
    flat = visitor.plots()
    assert np.ptp(flat[1]["x_range"]) == pytest.approx(np.ptp(home[1]["x_range"]) / 4, rel=0.03)
    assert flat[2]["x_range"] == flat[1]["x_range"] and flat[0]["x_range"] == home[0]["x_range"]
    assert [plot["y_range"] for plot in flat] == [plot["y_range"] for plot in home]
    drag(visitor, 0, (0.5, 0.1), (0.505, 0.9))
    assert np.ptp(visitor.plots()[0]["x_range"]) < np.ptp(home[0]["x_range"]) / 100

    visitor.type("Beam ratio ρ", 3)
    assert visitor.plots()[1]["x_range"] == flat[1]["x_range"], "a zoom outlasts new data"
    page.get_by_role("button", name="Reset the zoom").nth(1).click()
    assert visitor.plots()[2]["x_range"] == home[2]["x_range"]
    picture = page.get_by_role("img", name=re.compile("against Sphere j.*all neighbours runs from")).first
    picture.press("+")
    assert np.ptp(visitor.plots()[2]["x_range"]) == pytest.approx(np.ptp(home[2]["x_range"]) / 2)

    picture.press("Tab")
    expect(picture).not_to_be_focused()
    page.get_by_role("button", name=f"Maximise {home[3]['title']}").press("Enter")
    expect(page.locator("figure.plot:visible")).to_have_count(1)
    eventually(
        lambda: np.testing.assert_array_less(
            1.8 * np.array(home[3]["frame"][2:]), visitor.plots()[3]["frame"][2:]
        )
    )
    page.keyboard.press("Escape")
    expect(page.locator("figure.plot:visible")).to_have_count(4)


def test_a_pin_of_a_long_chain_zooms_to_single_spheres(visitor):
    visitor.open(view="currents", count=200_000, models="nearest", drive="left")
    visitor.click("Pin curves")
    visitor.type("Spheres N", 199_999)
    for _ in range(2):
        drag(visitor, 0, (0.5, 0.5), (0.52, 0.5))

    def exact():
        for name, count in (("", 199_999), ("Pin 1: Spheres N 200,000 · ", 200_000)):
            j, drawn = visitor.curve(1, f"{name}nearest neighbours")
            assert set(np.diff(j)) == {1} and len(j) > 50
            spheres = chain.Chain("Au", 76, count)
            currents = chain.solve(spheres, chain.resonance(spheres).wavelength_nm, "nearest").currents
            np.testing.assert_allclose(drawn, currents.real[j.astype(int) - 1], rtol=1e-6, atol=1e-9)

    eventually(exact, 90)


@pytest.mark.every_python
def test_frames_and_cycles_play_with_no_traffic(visitor):
    page, traffic = visitor.page, visitor.record_changes()
    visitor.open(page="cluster", view="pulse")
    plots = compute("cluster", view="pulse").plots
    index, curve = next((i, curve) for i, plot in enumerate(plots) for curve in plot.curves if curve.motion)
    page.wait_for_timeout(600)
    before, moment = len(traffic), page.get_by_label("Moment", exact=True)
    visitor.click("Play the plots")
    expect(moment).not_to_have_value("0")
    moment.fill("12")
    expect(page.locator(".moment")).to_have_text(curve.motion.labels[12])
    np.testing.assert_allclose(
        visitor.curve(index, curve.name)[1], curve.motion.values[12], rtol=1e-5, atol=1e-30
    )
    visitor.click("Stop")
    np.testing.assert_allclose(visitor.curve(index, curve.name)[1], curve.y, rtol=1e-6)
    assert 0 < before == len(traffic)

    visitor.show("near-field")
    image = compute("cluster", view="near-field").plots[0].layers[0]
    moment.fill("9")
    expect(page.locator(".moment")).to_have_text("ωt = 45°")
    expected = image.motion.mean + (image.motion.swing * np.exp(-0.25j * np.pi * image.motion.harmonic)).real
    shown = np.array(page.evaluate(MAP), dtype=float).reshape(expected.shape)
    np.testing.assert_allclose(
        np.nan_to_num(shown), np.nan_to_num(expected), atol=1e-5 * np.nanmax(abs(expected))
    )


def test_on_a_phone_a_swipe_scrolls_and_does_not_zoom(browser, server):
    context = browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    page = context.new_page()
    page.goto(f"{server.url}/?view=overview")
    stages = page.locator(".plot .stage")
    expect(page.locator(".plots.stacked canvas").first).to_be_visible(timeout=90_000)
    stages.first.scroll_into_view_if_needed()
    box, touch = stages.first.bounding_box(), context.new_cdp_session(page)
    assert box["width"] > 300 and box["height"] > 170
    start = {"x": box["x"] + 150, "y": box["y"] + 130}
    for kind, rise in (
        ("touchStart", 0),
        *(("touchMove", 20 * step) for step in range(1, 6)),
        ("touchEnd", None),
    ):
        points = [] if rise is None else [{"x": start["x"] + rise / 4, "y": start["y"] - rise}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    eventually(lambda: np.testing.assert_array_less(stages.first.bounding_box()["y"], box["y"] - 40))
    expect(page.get_by_role("button", name="Reset the zoom")).to_have_count(0)
    page.get_by_role("button", name="Maximise").first.tap()
    eventually(lambda: np.testing.assert_array_less(600, stages.first.bounding_box()["height"]))
    context.close()


@pytest.mark.every_python
def test_a_short_log_axis_has_ticks_all_along_it(visitor):
    low, high = visitor.open(page="nanoshell", view="offsets").plots()[1]["y_range"]
    ticks = visitor.page.evaluate(
        """() => [...Bokeh.index.query((view) => view.model.type === "LogAxis")].at(-1).tick_coords.major[1]"""
    )
    assert 8 < high / low < 100
    assert np.diff(np.log10([low, *ticks, high])).max() < 0.53
