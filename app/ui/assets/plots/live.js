// The plot area as a component of the dashboard; the other end is plots/grid.py.

export function render({model}) {
  const area = new PlotArea({
    onPick: (plot, at) => model.send_msg({pick: plot, ...at}),
    onZoom: (zooms) => model.send_msg({zooms: JSON.stringify(zooms)}),
  })
  const parts = ["data0", "data1", "data2", "data3"]
  const read = new WeakMap()
  let [text, rendered, due, zooms] = [null, {}, false, JSON.parse(model.zooms)]

  function show() {
    due = false
    if (text !== model.rendered) rendered = JSON.parse((text = model.rendered))
    const scenes = []
    parts.forEach((name, first) => {
      const buffer = model[name]
      if (!buffer?.byteLength) return
      if (!read.has(buffer)) read.set(buffer, unpack(buffer))
      read.get(buffer).forEach((scene, i) => (scenes[first + i * parts.length] = scene))
    })
    // The parts of one change may come in several messages.
    if (scenes.length !== model.count || [...scenes].some((s) => !s || [s, ...s.layers].some(({key}) => key && !rendered[key]))) return
    area.show(scenes, rendered, {presenting: model.presenting, dark: model.dark}, zooms)
    zooms = []
  }

  model.on([...parts, "count", "rendered", "presenting", "dark"], () => {
    if (!due) queueMicrotask(show)
    due = true
  })
  const dim = () => area.el.classList.toggle("dimmed", model.dimmed)
  model.on("dimmed", dim)
  model.on("remove", () => area.remove())
  dim()
  // Once it is on the page, where Bokeh can measure it.
  model.on("after_render", show)
  return keepKeys(area.el)
}
