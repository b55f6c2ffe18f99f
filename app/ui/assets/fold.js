// A native folding section. Its content is built by the server when it is first opened.

export function render({model}) {
  const details = document.createElement("details")
  const summary = document.createElement("summary")
  summary.textContent = model.title
  summary.dataset.lmSuppressShortcuts = "true"
  details.append(summary, model.get_child("body"))
  details.open = model.opened
  details.addEventListener("toggle", () => (model.opened = details.open))
  model.on("opened", () => (details.open = model.opened))
  return details
}
