// One labelled control, built from native inputs. `model.spec` describes it and `model.shown` holds its value.
// One change is on its way to the server at a time and only the newest waits, so a drag builds no queue.

const STEPS = 1000
const MIN_INTERVAL_MS = 25
const LOST_AFTER_MS = 2000

function numberControl(spec, send) {
  const box = make("input", {type: "text", id: "input", className: "box", autocomplete: "off", spellcheck: false})
  const slider = make("input", {type: "range", min: 0, max: STEPS, step: 1})
  const label = make("label", {htmlFor: "input"})
  const unit = make("span", {className: "unit"})
  let value = 0
  let held = false
  const warp = (v) => (spec.log ? Math.log(v) : v)
  const position = (v) => STEPS * (warp(v) - warp(spec.low)) / (warp(spec.high) - warp(spec.low) || 1)
  const clamp = (v) => Math.min(Math.max(v, spec.low), spec.high)
  const text = (v) => String(spec.whole ? v : Number(v.toPrecision(spec.digits)))
  const at = (p) => {
    if (p <= 0 || p >= STEPS) return p <= 0 ? spec.low : spec.high
    const linear = warp(spec.low) + (p / STEPS) * (warp(spec.high) - warp(spec.low))
    const v = spec.log ? Math.exp(linear) : linear
    if (spec.whole) return Math.round(v)
    const step = (spec.log ? v * (warp(spec.high) - warp(spec.low)) : spec.high - spec.low) / STEPS
    const grain = 10 ** Math.floor(Math.log10(step))
    return clamp(Number((Math.round(v / grain) * grain).toPrecision(12)))
  }
  const display = (v) => {
    value = v
    box.value = text(v)
    slider.setAttribute("aria-valuetext", `${text(v)} ${spec.unit}`)
  }
  const move = (v) => {
    if (v === value) return
    display(v)
    send(v)
  }
  slider.addEventListener("input", () => move(at(Number(slider.value))))
  slider.addEventListener("pointerdown", () => (held = true))
  for (const name of ["pointerup", "pointercancel", "blur"]) slider.addEventListener(name, () => (held = false))
  slider.addEventListener("keydown", (event) => {
    const sign = {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key]
    if (!sign) return
    event.preventDefault()
    let next = at(Number(slider.value) + sign * (event.shiftKey ? 1 : 5))
    if (spec.whole && (next - value) * sign <= 0) next = clamp(value + sign)
    slider.value = position(next)
    move(next)
  })
  const typing = typed(box, send)
  return {
    el: make("div", {className: "number"}, label, box, unit, slider),
    describe() {
      label.textContent = spec.label
      unit.textContent = spec.unit
      slider.setAttribute("aria-label", `${spec.label} slider`)
    },
    show(v) {
      if (!typing()) display(v)
      if (!held) slider.value = v > spec.low ? position(v) : 0
    },
  }
}

// Sends a text input when it is committed, and tells whether the user is in the middle of editing it.
function typed(input, send) {
  let editing = false
  const commit = () => {
    if (editing) send(input.value)
    editing = false
  }
  input.addEventListener("input", () => (editing = true))
  input.addEventListener("blur", commit)
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || input.tagName === "INPUT")) commit()
  })
  return () => editing
}

function textControl(spec, send) {
  const props = {id: "input", spellcheck: false}
  const input = spec.rows > 1 ? make("textarea", {...props, rows: spec.rows}) : make("input", {...props, type: "text"})
  const typing = typed(input, send)
  const hint = spec.rows > 1 ? [make("small", {}, "Ctrl+Enter or a click outside applies it.")] : []
  return {
    el: make("div", {className: "stack"}, make("label", {htmlFor: "input"}, spec.label), input, ...hint),
    describe() {},
    show: (v) => typing() || (input.value = v),
  }
}

function choiceControl(spec, send) {
  const select = make("select", {id: "input"})
  select.addEventListener("change", () => send(select.value))
  const label = make("label", {htmlFor: "input", className: spec.bare ? "unseen" : ""}, spec.label)
  return {
    el: make("div", {className: spec.bare ? "stack" : "pair"}, label, select),
    describe() {
      select.replaceChildren()
      const groups = new Map()
      for (const [value, words, group] of spec.options) {
        if (group && !groups.has(group)) groups.set(group, select.appendChild(make("optgroup", {label: group})))
        ;(group ? groups.get(group) : select).append(make("option", {value, disabled: value === ""}, words))
      }
    },
    show(v) {
      select.value = v
      select.classList.toggle("chosen", Boolean(spec.bare && v))
    },
  }
}

function ticksControl(spec, send) {
  const boxes = spec.options.map(([value]) => make("input", {type: "checkbox", value}))
  const labels = boxes.map((box, i) => make("label", {className: "tick"}, box, spec.options[i][1]))
  const el = make("fieldset", {}, make("legend", {}, spec.label), ...labels)
  el.addEventListener("change", () => send(boxes.filter((box) => box.checked).map((box) => box.value)))
  return {el, describe() {}, show: (v) => boxes.forEach((box) => (box.checked = v.includes(box.value)))}
}

function flagControl(spec, send) {
  const box = make("input", {type: "checkbox"})
  box.addEventListener("change", () => send(box.checked))
  return {el: make("label", {className: "tick"}, box, spec.label), describe() {}, show: (v) => (box.checked = v)}
}

function buttonControl(spec, send) {
  const el = make("button", {type: "button", onclick: () => send(true)})
  return {el, describe: () => (el.textContent = spec.label), show() {}}
}

function tabsControl(spec, send) {
  const tabs = spec.options.map(([value, words]) => make("button", {value, role: "tab", onclick: () => send(value)}, words))
  const el = make("div", {role: "tablist", ariaLabel: spec.label}, ...tabs)
  el.addEventListener("keydown", (event) => {
    const step = {ArrowRight: 1, ArrowLeft: -1}[event.key]
    if (step) tabs.at((tabs.indexOf(event.target) + step) % tabs.length).focus()
  })
  return {el, describe() {}, show: (v) => tabs.forEach((tab) => (tab.ariaSelected = String(tab.value === v)))}
}

const KINDS = {
  number: numberControl,
  text: textControl,
  choice: choiceControl,
  ticks: ticksControl,
  flag: flagControl,
  button: buttonControl,
  tabs: tabsControl,
}

export function render({model}) {
  const spec = JSON.parse(model.spec)
  let [ticket, sentAt, waiting, inFlight, timer] = [null, 0, null, false, null]

  function flush() {
    clearTimeout(timer)
    const wait = sentAt + (inFlight ? LOST_AFTER_MS : MIN_INTERVAL_MS) - performance.now()
    if (waiting === null) return
    if (wait > 0) return void (timer = setTimeout(flush, wait))
    ;[ticket, sentAt, inFlight] = [Math.random().toString(36).slice(2), performance.now(), true]
    model.send_msg({ticket, value: waiting.value})
    waiting = null
  }

  const control = KINDS[spec.kind](spec, (value) => {
    waiting = {value}
    control.el.ariaBusy = "true"
    flush()
  })

  function update() {
    const shown = JSON.parse(model.shown)
    if (shown.ticket === ticket) inFlight = false
    if (waiting !== null) flush()
    else if (!inFlight) control.show(shown.value)
    control.el.ariaBusy = String(inFlight || waiting !== null)
  }

  function describe() {
    Object.assign(spec, JSON.parse(model.spec))
    control.describe()
    control.el.title = spec.tip
    for (const input of [control.el, ...control.el.querySelectorAll("input, select, textarea")]) {
      input.setAttribute("aria-description", spec.tip)
    }
    update()
  }

  model.on("spec", describe)
  model.on("shown", update)
  describe()
  return keepKeys(control.el)
}
