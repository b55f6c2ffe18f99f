// Bokeh 3.9 rebuilds a legend's elements whenever the data of one of its curves change, which slows
// every repaint. Our legends' labels do not come from the data, so they are rebuilt only
// when something that they show has changed. Without this private method, Bokeh is left as it is.

function steadyLegends() {
  const view = window.Bokeh?.Models?.Legend?.prototype.default_view?.prototype
  if (!view?._render_items || view.lumichainSteady) return
  const [render, renderItems] = [view.render, view._render_items]
  view.lumichainSteady = true
  view.render = function () {
    this.lumichainShown = null
    render.call(this)
  }
  view._render_items = function () {
    if (this.model.name === "lumichain-legend") {
      const entries = this.model.items.map((item) => [item.id, item.visible, item.label, item.renderers.map((r) => r.visible)])
      const shown = JSON.stringify(entries)
      if (shown === this.lumichainShown) return
      this.lumichainShown = shown
    }
    renderItems.call(this)
  }
}

steadyLegends()
