"""Work in the background arrives, and a fault of ours is a message, under each Bokeh that we allow."""

import pytest
from playwright.sync_api import expect

from tests.browser import driver

pytestmark = pytest.mark.every_python

BROKEN_FOLD = """
from lumichain.app.cli import main
from lumichain.app.ui.share import Share

Share.build = lambda self: 1 / 0
main()
"""


def test_a_page_that_starts_in_a_worker_finishes(visitor):
    visitor.open(page="nanoshell")
    assert len(visitor.plots()[0]["layers"]) > 1


def test_an_uncaught_exception_is_shown_to_its_own_visitor_alone(browser):
    with driver.running("-c", BROKEN_FOLD, "--no-browser", "--port", "{port}") as server:
        unlucky = driver.Visitor(browser, server.url).open()
        other = driver.Visitor(browser, server.url).open()
        unlucky.unfold("Save and share")
        expect(unlucky.alert).to_contain_text("ZeroDivisionError")
        expect(other.alert).to_have_count(0)
        unlucky.close()
        other.close()
