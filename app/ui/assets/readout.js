// Shows parts of HTML without asking Bokeh to lay the page out again. A button with `data-send` reports its click.

export function render({model}) {
  const el = keepKeys(make("div", {className: model.role}))

  function update() {
    const parts = JSON.parse(model.parts)
    while (el.children.length > parts.length) el.lastChild.remove()
    parts.forEach((html, i) => fill(el.children[i] ?? el.appendChild(make("div")), html))
  }

  el.addEventListener("click", (event) => {
    const name = event.target.closest("button")?.dataset.send
    if (name) model.send_msg(name)
  })
  model.on("parts", update)
  update()
  return el
}
