"""Figures from the dialog, and the interactive page opened from disk with no network."""

from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lumichain.app.cli import main
from lumichain.app.core import setups
from lumichain.app.core.setups import Setup
from lumichain.physics import materials
from tests.browser.driver import READ_PLOTS, eventually
from tests.browser.test_plot_area import drag

HOSTILE = "</script><img src=x onerror=alert(1)> $title a_b"


def saved(visitor, words, path):
    with visitor.page.expect_download(timeout=180_000) as waiting:
        visitor.page.get_by_role("button", name=words, exact=True).click()
    waiting.value.save_as(path)
    return path


@contextmanager
def offline(browser, path, size=(1280, 720)):
    """The page must ask for nothing but itself, and raise no error."""
    context = browser.new_context(offline=True, viewport={"width": size[0], "height": size[1]})
    page, trouble = context.new_page(), []
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
    page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.goto(path.as_uri())
    yield page
    context.close()
    assert trouble == []


def assert_shows(page, setup):
    def check():
        for shown, plot in zip(page.evaluate(READ_PLOTS) or [], setup.compute().plots, strict=False):
            for curve in plot.curves:
                np.testing.assert_allclose(
                    np.array(shown["layers"][curve.name]["y"], float), curve.y, rtol=1e-7, atol=1e-9
                )

    expect(page.locator("figure.plot:has(canvas)")).to_have_count(len(setup.compute().plots))
    eventually(check)


@pytest.mark.every_python
def test_the_dialogs_give_a_zoomed_figure_and_a_page_that_works_offline(visitor, browser, tmp_path):
    page = visitor.open(view="currents", count=200).page
    drag(visitor, 1, (0.52, 0.5), (0.62, 0.5))
    visitor.unfold("Save and share")
    visitor.click("Figure for a paper…")
    page.get_by_label("Plot", exact=True).select_option(label="Imaginary part")
    page.get_by_label("Width (mm)").fill("127")
    svg = ElementTree.parse(saved(visitor, "Save SVG", tmp_path / "a.svg")).getroot()
    words = {text.text for text in svg.findall(".//{*}text")}
    assert svg.get("width") == "360pt" and "Im I (lone sphere = 1)" in words
    assert "115" in words and not {"200", "Real part", "Imaginary part"} & words

    visitor.click("Interactive page…")
    page.get_by_label("On the slider").select_option("radius_nm")
    for label, value in (("From (nm)", 56), ("To (nm)", 96), ("Positions", 5)):
        page.locator("dialog").get_by_label(label).fill(str(value))
    with offline(browser, saved(visitor, "Save page", tmp_path / "a.html")) as alone:
        setup = Setup.new(view="currents", count=200)
        for key, radius in (("ArrowLeft", 76), ("End", 66), ("Home", 96)):
            here = setup.changed(radius_nm=radius)
            expect(alone.locator("#value")).to_have_text(f"{radius} nm")
            assert_shows(alone, here)
            notes = dict.fromkeys([*here.compute().notes, *here.page.summary(here.state).notes])
            expect(alone.locator("#notes p")).to_have_text([f"Note {note}" for note in notes])
            alone.get_by_label("Radius", exact=True).press(key)
        for label in alone.locator(".label.x").all():
            expect(label).to_be_in_viewport(ratio=1)
        found = Axe().run(alone).response["violations"]
        assert [
            (one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")
        ] == []


def test_the_commands_page_keeps_a_name_as_text_and_explains_a_refused_position(browser, tmp_path):
    film = materials.tabulated([400, 600, 800], [0.3, 0.2, 0.1], [2, 3, 5], name=HOSTILE, citation=HOSTILE)
    setup = Setup.new(view="currents", material=film, wavelength_nm=600, stay_on_resonance=False, unit="nm")
    (tmp_path / "a.json").write_text(setups.dumps(setup))
    flags = ["--slider", "wavelength_nm", "--span", "500", "900", "--positions", "5"]
    assert main(["run", str(tmp_path / "a.json"), "-o", str(tmp_path / "a.html"), *flags]) == 0
    with offline(browser, tmp_path / "a.html", (390, 844)) as page:
        assert_shows(page, setup)
        expect(page.locator("small")).to_contain_text(f"{HOSTILE}: {HOSTILE}")
        page.get_by_role("slider").press("End")
        expect(page.locator("#notes")).to_contain_text(f"outside the range of {HOSTILE}")
        expect(page.locator("figure.plot")).to_have_count(0)
        page.get_by_role("slider").press("Home")
        assert_shows(page, setup.changed(wavelength_nm=500))
        assert page.locator("img").count() == 0
