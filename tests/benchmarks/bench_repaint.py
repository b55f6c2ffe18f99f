"""From a move of the radius slider to the repaint of Overview, against a bare Bokeh page with as many points.

Both pages run in one headless Chromium, in alternating rounds. The clock starts at the input and stops
at the first frame after every plot has been painted anew and, for lumichain, the key figures and drawing too.
lumichain turns off Nagle's algorithm on its sockets and Bokeh does not, so a second figure gives the
bare page that help too.
"""

from pathlib import Path

import numpy as np

from tests.benchmarks.harness import Figure
from tests.browser import driver

TIME_MOVES = """async ([slider, moves]) => {
  const views = [...Bokeh.index.query((view) => view.model.type === "Figure")]
  const lines = views.flatMap((view) => view.model.renderers.filter((renderer) => renderer.glyph.type === "Line"))
  const changed = (source) => new Promise((done) => source.properties.data.change.connect(done))
  const answered = (el) => new Promise((done) => {
    new MutationObserver((_, watcher) => el.ariaBusy === "false" && done(watcher.disconnect())).observe(el, {attributes: true})
  })
  const busyPart = (el) => el.closest("[aria-busy]") ?? busyPart(el.getRootNode().host)
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
  const times = []
  for (let i = 0; i < moves; i++) {
    await new Promise((done) => setTimeout(done, 120 + 17 * Math.random()))
    const [start, position] = [performance.now(), (window.position = 400 + ((window.position ?? 0) + 7) % 200)]
    const waits = lines.map((line) => changed(line.data_source))
    if (slider) {
      waits.push(answered(busyPart(slider)))
      slider.value = position
      slider.dispatchEvent(new Event("input"))
    } else {
      Bokeh.documents[0].get_model_by_name("slider").value = position
    }
    await Promise.all(waits)
    await Promise.all(views.map((view) => view.ready))
    await painted()
    times.push(performance.now() - start)
  }
  return times
}"""


def run():
    bare_page = ("-m", "bokeh", "serve", Path(__file__).with_name("bare_page.py"), "--port", "{port}")
    local = ("--address", "127.0.0.1", "--allow-websocket-origin", "127.0.0.1:{port}")
    with driver.running() as ours, driver.running(*bare_page, *local) as bare, driver.chromium() as browser:
        app = driver.Visitor(browser, ours.url).open(view="overview").page
        pages = {"app": (app, app.get_by_label("Radius slider", exact=True).element_handle())}
        app.get_by_label("Radius slider", exact=True).press("ArrowRight")
        for name in ("stock", "tuned"):
            floor = driver.Visitor(browser, bare.url).page
            floor.goto(f"{bare.url}/bare_page?{name}=1")
            floor.locator("canvas").first.wait_for()
            pages[name] = floor, None
        times = {name: [] for name in pages}
        for _ in range(5):
            for name, (page, slider) in pages.items():
                times[name] += page.evaluate(TIME_MOVES, [slider, 18])[3:]
    ms = {name: np.median(values) for name, values in times.items()}
    for name, words, target in (
        ("stock", "bare Bokeh", 1.5),
        ("tuned", "bare Bokeh without Nagle's delay", None),
    ):
        detail = f"{ms['app']:.0f} ms against {ms[name]:.0f} ms"
        yield Figure(f"Overview, slider to repaint / {words}", ms["app"] / ms[name], target, detail=detail)
