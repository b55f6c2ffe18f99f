// A notebook's output: asks the kernel for the scripts and the explorer, and says so when there is no answer.

const sleep = (ms) => new Promise((done) => setTimeout(done, ms))

// Opens a comm, and returns a way to send on it and to tell whether it is still open. Null if there is no kernel.
function ask(key, data, onReply) {
  const id = `${key}-${Math.random().toString(36).slice(2)}`
  const hear = (message) => onReply(message.content.data)
  const classic = window.Jupyter?.notebook?.kernel
  if (classic?.is_connected()) {
    const manager = classic.comm_manager
    const comm = manager.new_comm("lumichain", data, {}, {}, id)
    comm.on_msg(hear)
    return {send: (data) => comm.send(data), isOpen: () => id in (Jupyter.notebook.kernel?.comm_manager.comms ?? {})}
  }
  const kernel = window.PyViz?.kernels?.[key]
  const comm = kernel?.connectToComm("lumichain", id)
  if (!comm?.active) return null
  comm.onMsg = hear
  comm.open(data)
  let open = true
  const isOpen = () => {
    try {
      if (open) kernel.connectToComm("lumichain", id) // JupyterLab refuses the id of a comm that is open.
      open = false
    } catch {}
    return open
  }
  return {send: (data) => comm.send(data), isOpen}
}

// The first reply with its comm, or null if the kernel knows nothing of this output.
async function answer(key, data) {
  let [line, reply] = [null, null]
  for (let tries = 0; !line && tries < 90; tries++) {
    await sleep(tries < 3 ? 50 : 1000)
    line = ask(key, data, (data) => (reply = data))
  }
  while (!reply && line?.isOpen()) await sleep(50)
  return reply && {...reply, line}
}

const fragment = (html) => document.createRange().createContextualFragment(html)

async function loadScripts(key) {
  const {scripts} = (await answer(key, {scripts: true})) ?? {}
  for (const {"text/html": html, "application/javascript": code} of scripts ?? []) {
    if (html) document.head.append(fragment(html))
    if (code) document.head.append(Object.assign(document.createElement("script"), {textContent: code}))
  }
  return Boolean(scripts)
}

// Once for the page. If another output's kernel has none to give, this one's may.
async function haveScripts(key) {
  for (let theirs; (theirs = window.lumichainScripts); ) {
    if (await Promise.race([theirs, sleep(5000)])) return true
    if (theirs === window.lumichainScripts) break
  }
  return (window.lumichainScripts = loadScripts(key))
}

async function show(host, key) {
  const note = host.firstElementChild
  const dead = note.textContent
  if (!dead) return haveScripts(key)
  note.textContent = "Loading the explorer…"
  const slow = setTimeout(() => (note.textContent = `${dead} If you have, it is waiting for the kernel.`), 4000)
  const shown = (await haveScripts(key)) && (await answer(key, {key}))
  clearTimeout(slow)
  note.textContent = dead
  if (!shown) return
  const {kernels} = window.PyViz
  const kernel = (kernels[shown.root] = kernels[key])
  host.replaceChildren(fragment(shown.html))
  while (shown.line.isOpen() && (host.isConnected || (kernel && kernels[key] === kernel))) await sleep(500)
  if (shown.line.isOpen()) shown.line.send({})
  const views = window.Bokeh?.index?.roots.filter((view) => view.model.id === shown.root) ?? []
  for (const doc of views.map((view) => view.model.document)) {
    doc.clear()
    Bokeh.documents.splice(Bokeh.documents.indexOf(doc) >>> 0, 1)
  }
  delete kernels[shown.root]
  host.replaceChildren(note)
}
