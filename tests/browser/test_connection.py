"""A slow, cut or silent network, a restart and a full server, as a browser meets them."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.relay import Relay
from tests.browser.test_materials import upload, use

LUMICHAIN = ("-c", "from lumichain.app.cli import main; main()", "--no-browser", "--port", "{port}")
MAIN = Path(__file__).parents[2] / "app" / "main.py"
OWN = b"wavelength (nm),n,k\n300,2.0,0.1\n900,2.1,0.1\n2000,2.2,0.1\n"


@pytest.fixture(scope="module", params=["/", "/main"], ids=["lumichain", "panel serve"])
def site(request):
    """A relay in front of a server, and the page's path there."""
    with Relay(None) as relay:
        origin = f"127.0.0.1:{relay.port}"
        plain = (
            "-m",
            "panel",
            "serve",
            MAIN,
            "--address=127.0.0.1",
            "--port={port}",
            "--allow-websocket-origin",
        )
        with driver.running(
            *((*LUMICHAIN, "--host-name") if request.param == "/" else plain), origin
        ) as server:
            relay.target = server.port
            yield relay, request.param
            assert "Traceback" not in server.output


@pytest.fixture
def tab(browser, site):
    relay, _ = site
    relay.mend()
    visitor = driver.Visitor(browser, relay.url)
    yield visitor
    visitor.close()
    assert visitor.outside == []
    assert [error for error in visitor.errors if "Content Security Policy" in error] == []


def banner(visitor):
    return visitor.page.get_by_role("dialog", name="Connection")


def pinned(visitor):
    return [name for name in visitor.plots()[0]["layers"] if name.startswith("Pin")]


def recovered(visitor):
    expect(banner(visitor)).to_have_count(0, timeout=45_000)
    visitor.page.get_by_role("tablist", name="Views").wait_for()
    visitor.settle()


def test_a_cold_load_shows_a_loading_screen_and_needs_under_2_mb(site, tab):
    relay, path = site
    relay.sent, relay.bits_per_second, relay.hold_sockets = 0, 4e6, True
    tab.page.goto(f"{relay.url}{path}?page=chain&view=dispersion", wait_until="commit")
    expect(tab.page.get_by_role("heading", name="lumichain")).to_be_visible()
    expect(tab.page.get_by_text("Preparing the plots")).to_be_visible()
    relay.hold_sockets = False
    recovered(tab)
    relay.bits_per_second = None
    assert tab.plots() and tab.errors == []
    assert 500_000 < relay.sent < 2_000_000


@pytest.mark.every_python
def test_a_move_sends_little_even_on_a_page_that_has_just_come(visitor):
    sizes = []
    visitor.page.on("websocket", lambda socket: socket.on("framesent", lambda data: sizes.append(len(data))))
    visitor.open().click("Real chains", "tab")
    assert visitor.slide("Radius", 0.3) != 76
    assert 0 < max(sizes) < 2000


@pytest.mark.parametrize("loss", [pytest.param("cut", marks=pytest.mark.every_python), "silence"])
def test_a_lost_connection_is_shown_and_mends_itself_with_nothing_lost(site, tab, loss):
    relay, path = site
    if (loss, path) == ("silence", "/main"):
        pytest.skip("The browser's part is the same as under lumichain.")
    tab.open(path, page="chain", view="currents", theme="dark", presentation="true")
    upload(tab, "mine.csv", OWN)
    use(tab, "mine.csv")
    tab.click("Pin curves")
    tab.type("Spheres N", 12)
    before = tab.plots()[0]["layers"]
    getattr(relay, loss)()
    expect(banner(tab)).to_be_visible(timeout=10_000)
    tab.page.keyboard.press("Escape")
    box = tab.page.get_by_label("Spheres N", exact=True).first
    box.focus()
    tab.page.keyboard.type("3")
    expect(banner(tab)).to_be_visible()
    assert box.input_value() == "12"
    relay.mend()
    recovered(tab)
    assert (tab.value("Material"), tab.value("Spheres N")) == ("mine.csv", "12")
    assert pinned(tab) and tab.plots()[0]["layers"] == before
    assert "theme=dark" in tab.page.url and "presentation=true" in tab.page.url
    expect(tab.alert).to_have_count(0)
    tab.type("Spheres N", 9)
    assert len(tab.curve(0, "all neighbours")[0]) == 9


def test_a_reload_keeps_the_pins_and_a_link_never_has_them(browser, site, tab):
    relay, path = site
    tab.open(path, page="chain", view="currents")
    tab.click("Pin curves")
    key = tab.page.evaluate("history.state.lumichain.id")
    assert len(key) >= 40 and key not in tab.page.url
    other = driver.Visitor(browser, relay.url).open(path, page="chain", view="currents", resume=key)
    assert not pinned(other)
    other.close()
    tab.page.reload()
    recovered(tab)
    assert pinned(tab) and tab.page.evaluate("history.state.lumichain.id") != key


def test_a_restart_a_full_server_and_a_name_that_it_does_not_know(browser):
    with Relay(None) as relay:
        known = f"--host-name=127.0.0.1:{relay.port}"
        first = driver.Visitor(browser, relay.url)
        with driver.running(*LUMICHAIN, known) as server:
            relay.target = server.port
            first.open(page="chain", view="currents")
            first.type("Spheres N", 12)
            first.page.wait_for_url("**count=12**")
        expect(banner(first)).to_contain_text("lost")
        with driver.running(*LUMICHAIN, known, "--max-visitors=1") as server, Relay(server.port) as unknown:
            relay.target = server.port
            recovered(first)
            assert len(first.curve(0, "all neighbours")[0]) == 12
            expect(first.page.get_by_text("pins and uploads are gone")).to_be_visible()

            second = driver.Visitor(browser, relay.url)
            second.page.goto(relay.url)
            expect(
                second.page.get_by_text("the server is full: it takes 1 visitor at a time")
            ).to_be_visible()
            first.page.reload()  # Whoever has a place keeps it.
            recovered(first)
            first.page.goto(unknown.url)
            expect(first.page.get_by_text(f"--host-name 127.0.0.1:{unknown.port}")).to_be_visible()
            recovered(second)
            assert second.errors == []
        first.close()
        second.close()
