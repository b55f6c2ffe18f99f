// All the plots of a view, filling the box that they are given. The dashboard and the saved page both use it.

const STACKED_UNDER = 560 // Pixels of width.

class PlotArea {
  // `onPick` hears a plot's number and the place clicked; `onZoom` hears every plot's zoom.
  constructor({onPick = () => {}, onZoom = () => {}} = {}) {
    Object.assign(this, {onPick, onZoom, cards: [], maximised: null, wanted: {}, size: {width: 1000, height: 600}})
    this.player = new Player(() => this.cards.forEach((card) => card.scene.layers.some((layer) => layer.motion) && card.draw()))
    this.grid = make("div", {className: "grid"})
    this.legend = make("div", {className: "legend"})
    this.sheet = make("div", {className: "sheet"}, this.grid, make("div", {className: "foot"}, this.player.el, this.legend))
    this.el = make("div", {className: "plots"}, this.sheet)
    this.el.addEventListener("keydown", (event) => event.key === "Escape" && this.maximised && this.maximise(null))
    this.watcher = new ResizeObserver(([{contentRect: {width, height}}]) => {
      if (!width) return
      this.size = {width, height}
      // In the next frame, since the answer may change the size.
      requestAnimationFrame(() => this.arrange())
    })
    this.watcher.observe(this.el)
  }

  // `look` says whether it is `presenting` and `dark`. Resolves when every figure is on the page.
  async show(scenes, rendered, look, zooms = []) {
    this.wanted = look
    if (this.maximised && scenes.length !== this.cards.length) this.maximise(null)
    for (const card of this.cards.splice(scenes.length)) card.remove()
    while (this.cards.length < scenes.length) {
      const card = new Card(this)
      card.setZoom(zooms[this.cards.length] ?? null)
      this.cards.push(card)
      this.grid.append(card.el)
    }
    this.scenes = scenes
    this.player.show(scenes)
    this.fit()
    this.cards.forEach((card, i) => card.scene !== scenes[i] && card.show(scenes[i], rendered))
    this.arrange()
    if (!this.cards.some((card) => card.unmounted)) return
    await Promise.all(this.cards.map((card) => card.mount()))
    // Bokeh's index of views keeps the order of the plots.
    for (const {chart: {view}} of this.cards.filter((card) => card.chart.view)) {
      Bokeh.index.delete(view)
      Bokeh.index.add(view)
    }
  }

  // Choose the layout and the size of type for the room that there is.
  fit() {
    const {presenting, dark} = this.wanted
    const stacked = this.size.width < STACKED_UNDER
    const rows = this.maximised ? 1 : Math.ceil(this.scenes.reduce((sum, scene) => sum + (scene.wide ? 1 : 0.5), 0))
    const px = !presenting ? 13 : stacked ? 15 : clamp(Math.floor(this.size.height / Math.max(rows, 1) / 15), 15, 19)
    const [ink, faint, paper] = dark ? ["#e8e8e8", "#3a3a3a", "#121212"] : ["#222222", "#e2e2e2", "#ffffff"]
    const look = {px, ink, faint, paper, rows, stacked, stroke: presenting ? 1.6 : 1, font: "Segoe UI, Roboto, Helvetica, Arial, sans-serif"}
    if (JSON.stringify(look) === JSON.stringify(this.look)) return
    this.look = look
    this.el.classList.toggle("stacked", stacked)
    this.el.style.cssText = `font:${px}px/1.25 ${look.font};--ink:${ink};--paper:${paper};--natural:${rows > 1 ? 230 : 320}px`
    for (const card of this.cards) if (card.chart) card.dress()
  }

  // With two rows, an entry that several plots have stands once, below them all, unless it could be taken for another.
  arrange() {
    if (!this.scenes) return
    this.fit()
    const each = this.cards.map((card) => entriesOf(card.scene))
    const having = (entry) => this.cards.filter((_, i) => each[i].some((other) => other.key === entry.key))
    const shared = []
    if (this.look.rows > 1 && !this.look.stacked) {
      const common = each.flat().filter((entry) => having(entry).length > 1).sort((a, b) => having(b).length - having(a).length)
      for (const entry of common) if (!shared.some((other) => other.sign === entry.sign)) shared.push(entry)
    }
    const isHidden = (entry) => having(entry).every((card) => card.hidden.has(entry.words))
    fillLegend(this.legend, shared, isHidden, (entry) => {
      const cards = this.cards.filter((card) => entriesOf(card.scene).some((other) => other.key === entry.key))
      const hide = !cards.every((card) => card.hidden.has(entry.words))
      for (const card of cards) card.toggle(entry.words, hide)
      this.arrange()
    })
    this.cards.forEach((card, i) => {
      const own = each[i].filter((entry) => !shared.some((other) => other.key === entry.key))
      fillLegend(card.legend, own, (entry) => card.hidden.has(entry.words), (entry) => {
        card.toggle(entry.words)
        this.arrange()
      })
    })
  }

  // A maximised plot takes the whole area, or the whole window where the area would give it no more room.
  maximise(chosen) {
    const before = this.maximised
    const overWindow = chosen && (this.look.stacked || this.cards.length === 1) && this.sheet.showPopover
    this.maximised = chosen
    this.sheet.classList.toggle("maximised", Boolean(chosen))
    this.sheet.popover = overWindow ? "manual" : null
    if (overWindow) this.sheet.showPopover()
    for (const card of this.cards) {
      card.el.hidden = Boolean(chosen) && card !== chosen
      card.name()
    }
    this.arrange()
    if (this.el.matches(":focus-within") || chosen) (chosen ?? before).grow.focus()
  }

  zoomed() {
    clearTimeout(this.reporting)
    this.reporting = setTimeout(() => this.onZoom(this.cards.map((card) => card.zoom)), 60)
  }

  remove() {
    this.watcher.disconnect()
    this.player.run(false)
    clearTimeout(this.reporting)
    for (const card of this.cards.splice(0)) card.remove()
  }
}
