// Put in front of every component's script.

function make(tag, props = {}, ...children) {
  const el = Object.assign(document.createElement(tag), props)
  el.append(...children)
  return el
}

// JupyterLab takes digits, arrows and Enter for its own shortcuts unless the outermost shadow host opts out.
function keepKeys(el) {
  el.addEventListener("focusin", (event) => {
    event.composedPath().findLast((node) => node.shadowRoot)?.setAttribute("data-lm-suppress-shortcuts", "true")
  })
  return el
}
