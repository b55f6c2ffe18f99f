// One plot: its title, legend, axis labels and buttons as HTML, round a `Chart`.

const ICONS = {
  maximise: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  restore: "M6 2v4H2M14 6h-4V2M10 14v-4h4M2 10h4v4",
  reset: "M2.5 2.5v4h4M2.8 6.5A5.5 5.5 0 1 1 3 10.5",
  pan: "M8 1v14M1 8h14M6 3l2-2 2 2M6 13l2 2 2-2M3 6L1 8l2 2M13 6l2 2-2 2",
}
const MARKERS = {circle: "M9 7a4 4 0 1 0 8 0a4 4 0 1 0-8 0", square: "M9 3h8v8h-8z", triangle: "M13 2l5 9h-10z", diamond: "M13 1l4 6-4 6-4-6z"}
const DASHES = {solid: "none", dashed: "6 4", dotted: "2 3", dashdot: "7 3 2 3"}

function drawing(viewBox, ...paths) {
  const node = (tag, attributes) => {
    const el = document.createElementNS("http://www.w3.org/2000/svg", tag)
    for (const [name, value] of Object.entries(attributes)) el.setAttribute(name, value)
    return el
  }
  const svg = node("svg", {viewBox, "aria-hidden": true, fill: "none"})
  svg.append(...paths.map((path) => node("path", path)))
  return svg
}

const icon = (name) => drawing("0 0 16 16", {d: ICONS[name], stroke: "currentColor", "stroke-width": 1.6})

function swatch({kind, color, dash, marker}) {
  const paths = []
  if (kind.endsWith("bands")) paths.push({d: "M1 1h24v12H1z", fill: color, opacity: 0.3})
  else if (kind === "points" && !marker) paths.push({d: MARKERS.circle, fill: color})
  else paths.push({d: "M0 7h26", stroke: color, "stroke-width": 2.5, "stroke-dasharray": DASHES[marker ? "solid" : dash]})
  if (marker) paths.push({d: MARKERS[marker], stroke: color, "stroke-width": 1.5, fill: "var(--paper)"})
  return drawing("0 0 26 14", ...paths)
}

// A plot's legend entries. `sign` is the same for two that look the same.
function entriesOf(scene) {
  const entries = new Map()
  for (const layer of scene.layers) {
    const words = spoken(layer.legend)
    if (!words || layer.blank || entries.has(words)) continue
    const sign = layer.marker || [layer.kind.endsWith("bands"), layer.kind === "points", layer.color, layer.dash].join()
    entries.set(words, {words, layer, sign, key: `${sign} ${words}`})
  }
  return [...entries.values()]
}

function fillLegend(el, entries, isHidden, toggle) {
  const key = entries.map((entry) => entry.key).join("\n")
  if (el.shownEntries !== key) {
    el.shownEntries = key
    el.replaceChildren(...entries.map((entry) => {
      const words = make("span", {}, ...typeset(entry.layer.legend))
      // The name keeps an entry apart from a control with the same words.
      return make("button", {className: "entry", ariaLabel: `Show ${entry.words}`, onclick: () => toggle(entry)}, swatch(entry.layer), words)
    }))
  }
  entries.forEach((entry, i) => {
    const pressed = String(!isHidden(entry))
    if (el.children[i].ariaPressed !== pressed) el.children[i].ariaPressed = pressed
  })
}

const ruler = document.createElement("canvas").getContext("2d")

class Card {
  constructor(area) {
    Object.assign(this, {area, zoom: null, hidden: new Set(), size: {width: 400, height: 250}})
    const part = (className, ...children) => make("div", {className}, ...children)
    const tool = (name, title, onclick) => make("button", {className: "tool", title, onclick}, icon(name))
    this.labels = {x: part("label x"), y: part("label y"), z: part("label z")}
    this.title = part("title")
    this.legend = part("legend")
    this.holder = Object.assign(part("holder"), {inert: true})
    this.stage = Object.assign(part("stage", this.holder), {role: "img", tabIndex: 0})
    this.stage.setAttribute("aria-description", "Plus and minus zoom, the arrows move, and 0 shows all.")
    this.grow = tool("maximise", "", () => area.maximise(this.maximised ? null : this))
    this.pan = tool("pan", "Drag to move", () => this.setPanning(!this.panning))
    const reset = tool("reset", "Reset the zoom", () => {
      this.zoomTo(null)
      this.stage.focus({preventScroll: true})
    })
    this.tools = Object.assign(part("tools", this.pan, reset), {hidden: true})
    const {x, y, z} = this.labels
    const head = part("head", part("words", this.title, this.legend), this.grow)
    this.body = part("body", y, this.stage, z, x, this.tools)
    this.el = make("figure", {className: "plot"}, head, this.body)
    this.setPanning(false)
    listen(this)
    this.watcher = new ResizeObserver(([{contentRect: {width, height}}]) => {
      if (!width || !height) return
      this.size = {width, height}
      this.dress()
      this.chart.frame(this.zoom)
    })
    this.watcher.observe(this.stage)
  }

  get maximised() {
    return this.area.maximised === this
  }

  show(scene, rendered) {
    const old = this.scene
    const alike = old && ["x", "y"].every((side) => spoken(old[side].title) === spoken(scene[side].title))
    if (old && !alike) this.hidden.clear()
    if (old && !(alike && old.key === scene.key && sameNumbers(old.x.limits, scene.x.limits))) this.setZoom(null)
    this.scene = scene
    putRuns(this.title, scene.title)
    for (const side of ["x", "y", "z"]) putRuns(this.labels[side], scene[side]?.title ?? [])
    this.el.classList.toggle("wide", scene.wide)
    this.name()
    this.hideTip()
    clearTimeout(this.describing)
    const say = () => (this.stage.ariaLabel = describe(scene))
    if (alike) this.describing = setTimeout(say, 400)
    else say()
    const fresh = this.chart?.key !== scene.key
    if (fresh) {
      this.chart?.remove()
      this.chart = new Chart(this.holder, scene.key, rendered[scene.key])
    }
    this.chart.show(scene, rendered)
    this.chart.hide(this.hidden)
    this.dress()
    this.draw()
    this.unmounted ||= fresh
  }

  async mount() {
    if (!this.unmounted) return
    this.unmounted = false
    await this.chart.mount()
    this.chart.frame(this.zoom)
  }

  name() {
    const [verb, title] = [this.maximised ? "Restore" : "Maximise", spoken(this.scene.title)]
    if (this.grow.ariaLabel === `${verb} ${title}`) return
    Object.assign(this.grow, {ariaLabel: `${verb} ${title}`, title: verb})
    this.grow.replaceChildren(icon(verb.toLowerCase()))
  }

  draw() {
    this.chart.fill(this.area.player.t)
    this.chart.frame(this.zoom)
  }

  dress() {
    const {look} = this.area
    this.chart.dress({...look, ...this.size})
    // A map at true scale gets a frame not much wider than itself.
    const [across, up] = [this.scene.x, this.scene.y].map(({limits}) => limits[1] - limits[0])
    const width = Math.max(across / up, 0.8) * (this.size.height - 2 * look.px) + 10 * look.px + 25
    this.body.style.maxWidth = this.scene.equal && this.scene.z ? `${Math.round(width)}px` : ""
    // A label that is longer than its axis takes two lines, and then smaller type.
    ruler.font = `${look.px}px ${look.font}`
    for (const side of ["y", "z"]) {
      const words = spoken(this.scene[side]?.title ?? [])
      const share = ruler.measureText(words).width / (this.size.height + look.px)
      const [lines, size] = share <= 1.12 ? [words ? 1 : 0, Math.min(1, 0.97 / share)] : [2, clamp(1.6 / share, 0.7, 0.9)]
      const style = `font-size:${size.toFixed(2)}em;width:${1.2 * lines}em;white-space:${lines > 1 ? "normal" : "nowrap"}`
      if (this.labels[side].shownStyle !== style) this.labels[side].style.cssText = this.labels[side].shownStyle = style
    }
  }

  toggle(words, hide = !this.hidden.has(words)) {
    this.hidden[hide ? "add" : "delete"](words)
    this.chart.hide(this.hidden)
  }

  pick(at) {
    if (this.scene.picks) this.area.onPick(this.area.cards.indexOf(this), at)
  }

  setPanning(on) {
    this.panning = on
    this.pan.ariaPressed = String(on)
    this.stage.classList.toggle("pans", on)
  }

  setZoom(zoom) {
    if (zoom === this.zoom) return
    this.zoom = zoom
    this.tools.hidden = !zoom
    if (!zoom) this.setPanning(false)
    this.area.zoomed()
  }

  // Zoom this plot, and those that share an axis with it.
  zoomTo(zoom) {
    const usable = (limits) => !limits || (limits.every(Number.isFinite) && limits[1] - limits[0] > 1e-12 * Math.abs(limits[1]))
    if (zoom && !(usable(zoom.x) && usable(zoom.y))) return
    const mine = this.scene
    for (const card of this.area.cards) {
      const {scene} = card
      const shares = (side) => spoken(scene[side].title) === spoken(mine[side].title)
      const overlaps = !zoom || (zoom.x[0] < scene.x.limits[1] && zoom.x[1] > scene.x.limits[0] && (zoom.x[0] > 0 || !scene.x.log))
      const twin = card === this || (shares("y") && scene.y.log === mine.y.log && sameNumbers(scene.y.limits, mine.y.limits))
      if (card !== this && !(shares("x") && overlaps && (twin || !scene.equal))) continue
      card.setZoom(zoom && {x: zoom.x, y: (twin ? zoom.y : card.zoom?.y) ?? null})
      card.chart.frame(card.zoom)
    }
  }

  remove() {
    this.watcher.disconnect()
    clearTimeout(this.describing)
    this.chart.remove()
    this.el.remove()
  }
}
