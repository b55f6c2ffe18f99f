import pytest
from playwright.sync_api import expect

from lumichain.app import subjects


def assert_readable(visitor, what):
    assert visitor.alert.all_inner_texts() == [], what
    plots = visitor.plots()
    assert plots, what
    for plot in plots:
        assert plot["title"] and plot["x_label"] and plot["y_label"], what
        assert min(plot["frame"][2:]) > 100, what
        drawn = (
            layer["pixels"] or any(y is not None for y in layer["y"]) for layer in plot["layers"].values()
        )
        assert any(drawn), f"{what}: {plot['title']} is empty"


def assert_typeset(visitor, what):
    expect(visitor.page.locator("mjx-container").first, what).to_be_visible()
    assert visitor.page.locator("[data-mml-node=merror], [data-mml-node=mtext][fill=red]").count() == 0, what
    assert visitor.page.get_by_text("$$").count() == 0, what


@pytest.mark.parametrize("subject", subjects.TITLES)
def test_every_preset_and_every_view_opens(visitor, subject):
    page = subjects.load(subject)
    visitor.open()
    visitor.click(subjects.TITLES[subject], "tab")
    visitor.unfold("Explain this view")
    for key in sorted({view.key for view in page.views} - {preset.view for preset in page.presets}):
        visitor.show(key)
        assert_readable(visitor, key)
        assert_typeset(visitor, key)
    for preset in sorted(page.presets, key=lambda preset: preset.view):
        visitor.choose("Presets", preset.key)
        expect(visitor.page.locator(".caption")).to_contain_text(preset.caption)
        assert_readable(visitor, preset.key)
        assert_typeset(visitor, preset.view)
