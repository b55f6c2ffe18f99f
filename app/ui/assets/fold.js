// A native folding section. Its content is built by the server when it is first opened.

export function render({model}) {
  const details = make("details", {open: model.opened}, make("summary", {}, model.title), model.get_child("body"))
  details.addEventListener("toggle", () => (model.opened = details.open))
  model.on("opened", () => (details.open = model.opened))
  return keepKeys(details)
}
