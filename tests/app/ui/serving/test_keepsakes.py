from lumichain.app.core.setups import Setup
from lumichain.app.ui.dashboard import Dashboard
from lumichain.app.ui.serving import keepsakes
from lumichain.app.ui.serving.keepsakes import Keepsakes, KeptPage
from lumichain.physics import materials

PLAIN = [KeptPage(Setup.new(), None, [], {})]
BULKY = [KeptPage(Setup.new(), None, [bytes(100_000)], {})]


def test_every_changed_page_comes_back_once_with_its_pins_and_uploads():
    own = materials.tabulated([300, 900, 2000], [2.0, 2.1, 2.2], [0.1, 0.1, 0.1], name="mine")
    first = Dashboard({"page": "chain", "view": "currents"}, None)
    chain = first.explorers["chain"]
    chain.set(material=own)
    chain.pin()
    chain.set(material="Ag", count=7)
    preset = Setup.new("lattice").page.presets[-1].key
    first.open(Setup.new("lattice", preset=preset), preset)
    store = Keepsakes()
    store.keep("key", keepsakes.pages_of(first))

    second = Dashboard({}, None)
    keepsakes.restore(second, store.take("key"))
    live = second.explorers["chain"].live
    assert (second.subject, second.explorers["lattice"].live.preset.key) == ("lattice", preset)
    assert (live.setup.view, live.setup.state.count, live.uploads["material"]) == ("currents", 7, [own])
    assert live.pins[0].setup.state.material == own and live.ghosts()[0]
    assert store.take("key") is None and store.bytes == 0


def test_the_store_is_bounded_and_visits_with_nothing_to_lose_go_first(monkeypatch):
    monkeypatch.setattr(keepsakes, "MAX_VISITS", 5)
    monkeypatch.setattr(keepsakes, "MAX_BYTES", 280_000)
    store = Keepsakes()
    for key in "abc":
        store.keep(key, BULKY)
    for key in "0123456789":
        store.keep(key, PLAIN)
    assert store.bytes <= 280_000
    assert [key for key in "abc0123456789" if store.take(key)] == list("bc789")
