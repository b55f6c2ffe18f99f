// The bar above a page. In a dashboard it has subjects and an address; in a notebook the server keeps Undo.

export function render({model, view}) {
  const el = keepKeys(make("header"))
  const channel = openChannel(model, el)
  const subjects = JSON.parse(model.subjects)
  const inDashboard = subjects.length > 0
  const shown = () => JSON.parse(model.shown)
  const manual = manualDialog(model, channel)
  model.on("ticket", () => channel.answered(model.ticket))

  const steps = inDashboard
    ? keepAddress(model, channel, update)
    : {can: (way) => shown()[way < 0 ? "undo" : "redo"], go: (way) => channel.send({do: "undo", name: token(), value: way})}
  const interrupt = () => dispatchEvent(new Event("lumichain-interrupt"))
  function walk(way) {
    interrupt()
    if (steps.can(way)) steps.go(way)
  }

  const undo = tool("undo", "Undo", "Undo the last change (Ctrl+Z)", () => walk(-1), "bare")
  const redo = tool("redo", "Redo", "Redo (Ctrl+Shift+Z)", () => walk(1), "bare")
  const resetAll = () => interrupt() && channel.send({do: "reset"})
  const reset = tool("reset", "Reset all", "Put every setting of this page back to its default", resetAll)
  const help = tool("help", "Help", "Open the manual", () => manual.open())
  const switchTheme = () => channel.send({do: "dark", value: !shown().dark})
  const theme = tool("theme", "Dark theme", "Switch between light and dark", switchTheme, "bare")
  const control = (what, spec) => [what, buildControl(spec, (value) => channel.send({do: what, value}))]
  const tip = "Choose a subject"
  const controls = [
    control("subject", {kind: "tabs", label: "Subjects", tip, options: subjects}),
    control("subject", {kind: "choice", label: "Subject", tip, options: subjects, bare: true}),
    control("presenting", {kind: "flag", label: "Presentation", tip: "Larger type and thicker lines, for a projector"}),
  ]
  const [tabs, menu, presenting] = controls.map(([, {el}]) => el)
  const tools = make("div", {className: "tools"}, undo, redo, reset, presenting, ...(inDashboard ? [theme] : []), help)
  el.append(make(inDashboard ? "h1" : "b", {className: "brand"}, "lumichain"))
  if (inDashboard) el.append(make("nav", {ariaLabel: "Subjects of lumichain"}, tabs, menu))
  el.append(tools)
  el.classList.toggle("in-notebook", !inDashboard)

  function update() {
    const values = shown()
    for (const [what, {show}] of controls) if (!channel.pending({do: what})) show(values[what])
    undo.ariaDisabled = String(!steps.can(-1))
    redo.ariaDisabled = String(!steps.can(1))
    if (!inDashboard) return
    theme.ariaPressed = String(values.dark)
    document.documentElement.dataset.theme = values.dark ? "dark" : "light"
    document.title = `${new Map(subjects).get(values.subject)} – lumichain`
  }

  // A box keeps Ctrl+Z while it is being typed in, and a dialog keeps it altogether.
  function onKey(event) {
    const key = event.key?.toLowerCase()
    if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return
    const path = event.composedPath()
    if (path[0].matches?.("textarea:not([data-settled]), input[type=text]:not([data-settled])")) return
    if (path.some((node) => node.matches?.("dialog, [role=dialog]"))) return
    event.preventDefault()
    event.stopPropagation()
    walk(key === "y" || event.shiftKey ? 1 : -1)
  }

  if (inDashboard) {
    dressPage()
    steps.update()
    addEventListener("popstate", interrupt)
    document.addEventListener("keydown", onKey)
  } else view.parent.el.addEventListener("keydown", onKey)
  model.on(["shown", "ticket"], update)
  update()
  return make("div", {}, el, keepKeys(manual.el))
}

// For another site's page that embeds the dashboard.
function dressPage() {
  if (!getComputedStyle(document.documentElement).getPropertyValue("--lc-paper")) document.head.append(make("style", {}, PAGE_CSS))
  if (!document.querySelector("meta[name=viewport]")) {
    document.head.append(make("meta", {name: "viewport", content: "width=device-width, initial-scale=1"}))
  }
}
