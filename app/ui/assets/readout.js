// Shows HTML that the server has built and escaped, without asking Bokeh to lay the page out again.
// A button with `data-send` reports its click; one with `data-play` animates the drawing's needles.

const SECONDS_PER_CYCLE = 2

// Makes `old`'s children like `next`'s. Elements that stay need no new style, layout or focus.
function morph(old, next) {
  const wanted = [...next.childNodes]
  while (old.childNodes.length > wanted.length) old.lastChild.remove()
  wanted.forEach((node, i) => {
    const here = old.childNodes[i]
    if (!here) return old.append(node)
    if (here.nodeName !== node.nodeName) return here.replaceWith(node)
    if (here.isEqualNode(node)) return
    if (node.nodeType === Node.TEXT_NODE) return void (here.data = node.data)
    for (const name of here.getAttributeNames()) if (!node.hasAttribute(name)) here.removeAttribute(name)
    for (const {name, value} of node.attributes) if (here.getAttribute(name) !== value) here.setAttribute(name, value)
    morph(here, node)
  })
}

export function render({model}) {
  const el = keepKeys(make("div"))
  let [playing, phase, frame, needles, parts] = [false, 0, null, [], []]

  function swing() {
    const [cos, sin] = [Math.cos(phase), Math.sin(phase)]
    for (const [node, x, y, xr, xi, yr, yi] of needles) {
      node.setAttribute("d", `M${x} ${y}l${(xr * cos + xi * sin).toFixed(2)} ${(yr * cos + yi * sin).toFixed(2)}`)
    }
  }

  function tick(now) {
    phase = (2 * Math.PI * now) / 1000 / SECONDS_PER_CYCLE
    swing()
    frame = requestAnimationFrame(tick)
  }

  function play(on) {
    playing = on
    cancelAnimationFrame(frame)
    if (on) frame = requestAnimationFrame(tick)
    const button = el.querySelector("[data-play]")
    if (button) {
      button.textContent = on ? "Pause" : "Play"
      button.ariaPressed = String(on)
    }
  }

  function update() {
    const next = JSON.parse(model.parts)
    while (el.children.length > next.length) el.lastChild.remove()
    next.forEach((html, i) => {
      const part = el.children[i] ?? el.appendChild(make("div"))
      if (html !== parts[i]) morph(part, make("template", {innerHTML: html}).content)
    })
    parts = next
    needles = [...el.querySelectorAll("[data-swing]")].map((node) => [node, ...node.dataset.swing.split(" ").map(Number)])
    el.classList.toggle("playable", needles.length > 0)
    swing()
    if (playing) play(needles.length > 0)
  }

  el.className = model.role
  el.addEventListener("click", (event) => {
    const button = event.target.closest("button")
    if (button?.dataset.send) model.send_msg(button.dataset.send)
    if (button?.dataset.play) play(!playing)
    if (button?.dataset.unfold) button.ariaExpanded = String(el.classList.toggle("unfolded"))
  })
  model.on("parts", update)
  model.on("remove", () => play(false))
  update()
  return el
}
