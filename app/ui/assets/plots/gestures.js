// Pointer and keys on a plot. A finger scrolls the page, and zooms only in a maximised plot.

const FLAT_BOX = 14 // A box lower than this many pixels zooms x alone.

// Limits stretched by `factor` about the share `about` of their length, then moved by the share `shift`.
function stretched(axis, limits, factor, about = 0.5, shift = 0) {
  const [low, high] = limits.map((end) => along(axis, end))
  const pivot = low + (about + shift) * (high - low)
  return [pivot - about * factor * (high - low), pivot + (1 - about) * factor * (high - low)].map((end) => back(axis, end))
}

function listen(card) {
  const {stage} = card
  const [box, tip, dot] = ["box", "tip", "dot"].map((className) => make("div", {className, hidden: true}))
  stage.append(box, dot, tip)
  let drag = null
  const frame = () => card.chart.view.frame.bbox
  const place = (event) => {
    const {left, top} = stage.getBoundingClientRect()
    return [event.clientX - left, event.clientY - top]
  }
  const within = (event) => card.chart?.view && frame().contains(...place(event))
  const confined = (event) => {
    const [[x, y], {left, right, top, bottom}] = [place(event), frame()]
    return [clamp(x, left, right), clamp(y, top, bottom)]
  }
  const put = (el, sides) => Object.entries(sides).forEach(([side, pixels]) => (el.style[side] = `${pixels}px`))
  const twoWay = () => card.scene.equal || card.scene.z

  function moved(limits, right, up) {
    const {x, y} = card.scene
    return {x: stretched(x, limits.x, 1, 0.5, right), y: card.zoom?.y || twoWay() ? stretched(y, limits.y, 1, 0.5, up) : null}
  }

  function scale(factor, across = 0.5, up = 0.5) {
    const [{x, y}, {limits}] = [card.scene, card.chart]
    card.zoomTo({x: stretched(x, limits.x, factor, across), y: twoWay() ? stretched(y, limits.y, factor, up) : card.zoom?.y})
  }

  function dragged(event) {
    const [[x0, y0], [x1, y1], {top, bottom}] = [drag.from, confined(event), frame()]
    const flat = Math.abs(y1 - y0) < FLAT_BOX
    const [left, width] = [Math.min(x0, x1), Math.max(Math.abs(x1 - x0), 2)]
    return {flat, left, width, top: flat ? top : Math.min(y0, y1), height: flat ? bottom - top : Math.abs(y1 - y0)}
  }

  function hover(event) {
    const found = within(event) && card.chart.probe(place(event))
    tip.hidden = !found
    dot.hidden = !found?.place
    if (!found) return
    const {limits} = card.chart
    const rows = ["x", "y", "z"].filter((side) => Number.isFinite(found[side])).map((side) => {
      const [low, high] = limits[side] ?? [0, Infinity]
      const digits = clamp(Math.ceil(Math.log10(Math.abs(found[side]) / (high - low))) + 4, 5, 14)
      const value = numeral(found[side], card.scene[side].whole ? 9 : digits)
      return make("div", {}, ...typeset(card.scene[side].title), ": ", make("b", {}, value))
    })
    tip.replaceChildren(...(found.name ? [make("div", {className: "name"}, found.name)] : []), ...rows)
    const [x, y] = place(event)
    const beside = (at, size, room) => clamp(at + 14 + size < room ? at + 14 : at - 14 - size, 0, Math.max(room - size, 0))
    put(tip, {left: beside(x, tip.offsetWidth, stage.clientWidth), top: beside(y, tip.offsetHeight, stage.clientHeight)})
    if (found.place) put(dot, {left: found.place[0], top: found.place[1]})
  }

  card.hideTip = () => (tip.hidden = dot.hidden = true)
  stage.onpointerleave = (event) => event.pointerType !== "touch" && card.hideTip()
  stage.onpointerdown = (event) => {
    if (event.button || !event.isPrimary || !within(event)) return
    const scrolls = event.pointerType === "touch" && !card.maximised
    drag = {from: place(event), limits: card.chart.limits, pans: card.panning || event.shiftKey, scrolls}
    stage.setPointerCapture(event.pointerId)
  }
  stage.onpointermove = (event) => {
    if (!drag) return hover(event)
    const [dx, dy] = place(event).map((at, i) => at - drag.from[i])
    drag.begun ||= Math.hypot(dx, dy) > (event.pointerType === "touch" ? 10 : 3)
    if (!drag.begun || drag.scrolls) return
    card.hideTip()
    if (drag.pans) return card.zoomTo(moved(drag.limits, -dx / frame().width, dy / frame().height))
    const {flat, ...sides} = dragged(event)
    box.hidden = false
    put(box, sides)
  }
  stage.onpointercancel = () => {
    drag = null
    box.hidden = true
  }
  stage.onpointerup = (event) => {
    if (drag && !drag.begun) {
      hover(event)
      card.pick(card.chart.at(drag.from))
    } else if (drag && !drag.scrolls && !drag.pans) {
      const {flat, left, top, width, height} = dragged(event)
      const [low, high] = [card.chart.at([left, top + height]), card.chart.at([left + width, top])]
      const middle = (low.y + high.y) / 2
      const y = !flat ? [low.y, high.y] : card.scene.equal ? [-1, 1].map((side) => middle + side * 1e-3 * (high.x - low.x)) : card.zoom?.y
      card.zoomTo({x: [low.x, high.x], y})
    }
    stage.onpointercancel()
  }
  // A pinch on a touchpad arrives as the wheel with Ctrl.
  stage.addEventListener("wheel", (event) => {
    if (!(event.ctrlKey || event.metaKey) || !within(event)) return
    event.preventDefault()
    const [[x, y], {left, bottom, width, height}] = [place(event), frame()]
    scale(Math.exp(clamp(event.deltaY, -40, 40) / 150), (x - left) / width, (bottom - y) / height)
  }, {passive: false})
  stage.onkeydown = (event) => {
    const step = {ArrowLeft: [-0.2, 0], ArrowRight: [0.2, 0], ArrowUp: [0, 0.2], ArrowDown: [0, -0.2]}[event.key]
    const factor = {"+": 0.5, "=": 0.5, "-": 2}[event.key]
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (factor) scale(factor)
    else if (step && card.zoom) card.zoomTo(moved(card.chart.limits, ...step))
    else if (event.key === "0") card.zoomTo(null)
    else return
    event.preventDefault()
  }
}
