// The controls of a page, drawn from `model.sidebar`. A control is built once, and moved to where it is wanted.

const SHARE = "Save and share"

// Makes `nodes` the children of `parent`, and leaves alone those in place: moving one would end its drag or focus.
function arrange(parent, nodes) {
  for (const child of [...parent.children]) if (!nodes.includes(child)) child.remove()
  nodes.forEach((node, i) => parent.children[i] === node || parent.insertBefore(node, parent.children[i] ?? null))
}

// A folding section, whose content the server provides when it is opened.
function fold(model, channel, title, body) {
  let isOpen = JSON.parse(model.opened).includes(title)
  const el = make("details", {open: isOpen}, make("summary", {}, title), body)
  el.addEventListener("toggle", () => {
    if (el.open !== isOpen) channel.send({do: "fold", name: title, value: (isOpen = el.open)})
  })
  return el
}

function buildSidebar(model, channel, mayStep) {
  const {presets, shortcuts} = JSON.parse(model.views)
  const controls = new Map()
  const folds = new Map()
  const stopSweeps = (but) => controls.forEach((control) => control === but || control.stop?.())
  const choose = (value) => channel.send({do: "preset", value})

  const tip = "Ready-made studies: each sets the controls, opens a view and says what to look for."
  const options = [["", "Choose a study…"], ...presets]
  const menu = buildControl({kind: "choice", label: "Presets", tip, options, bare: true}, choose)
  const buttons = shortcuts.map(([key, label, tip]) => buildControl({kind: "button", label, tip}, () => choose(key)).el)
  const box = (className, ...children) => make("div", {className}, ...children)
  const [introduction, main, flags, own, more] = ["introduction", "main", "wrap flags", "own", "folds"].map((name) => box(name))
  const share = fold(model, channel, SHARE, box("fold-body", model.get_child("share")))
  share.className = "share"
  const studies = box("studies", menu.el, box("wrap", ...buttons))
  const el = make("aside", {ariaLabel: "Settings"}, box("settings", introduction, studies, main, flags, own, more), share)
  introduction.addEventListener("click", (event) => event.target.closest("button") || introduction.classList.toggle("whole"))

  function control(name, spec, place) {
    // A field may stand both in a fold and with the view that asks for it.
    const key = `${place} ${name}`
    if (!controls.has(key)) {
      const send = (value, gesture) => {
        stopSweeps(controls.get(key))
        channel.send(spec.action ? {do: "act", name: spec.action} : {do: "set", name, value, gesture})
      }
      const loadFile = () => channel.send({do: "file", name})
      controls.set(key, {name, ...buildControl(spec, send, {mayStep, loadFile})})
    }
    controls.get(key).describe(spec)
    return controls.get(key).el
  }

  function layOut() {
    const layout = JSON.parse(model.sidebar)
    const put = (parent, names, place) => arrange(parent, names.map((name) => control(name, layout.specs[name], place)))
    put(main, layout.main, "main")
    put(flags, layout.flags, "main")
    put(own, layout.view, "view")
    for (const [title, names] of layout.folds) {
      if (!folds.has(title)) folds.set(title, fold(model, channel, title, box("fold-body")))
      put(folds.get(title).lastChild, names, "fold")
    }
    arrange(more, layout.folds.map(([title]) => folds.get(title)))
    showValues()
  }

  let texts = {}
  function showValues() {
    const values = {...JSON.parse(model.values), ...texts}
    for (const {name, show} of controls.values()) {
      if (name in values && !channel.pending({do: "set", name})) show(values[name])
    }
  }

  const readTexts = () => (texts = JSON.parse(model.texts))
  readTexts()
  layOut()
  model.on("sidebar", layOut)
  model.on("texts", readTexts)
  model.on(["values", "texts", "ticket"], showValues)
  return {
    el,
    stopSweeps,
    show(readouts) {
      fill(introduction, readouts.introduction)
      if (!channel.pending({do: "preset"})) menu.show(readouts.preset)
    },
  }
}
