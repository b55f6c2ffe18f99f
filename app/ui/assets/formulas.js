// Typesets the elements that have `data-tex`. MathJax is large, so it is fetched for the first formula shown.

function formulaSetter(model, channel) {
  const fromServer = () =>
    new Promise((resolve) => {
      model.on("msg:custom", (text) => {
        const message = JSON.parse(text)
        if (message.do !== "mathjax") return
        // JupyterLab's own MathJax would be taken for this one's settings.
        const theirs = window.MathJax
        delete window.MathJax
        try {
          new Function(message.source).call(window)
        } finally {
          if (theirs) window.MathJax = theirs
          else delete window.MathJax
        }
        resolve()
      })
      channel.send({do: "mathjax"})
    })

  function load() {
    const bokeh = /static\/js\/bokeh(\.min)?\.js.*/
    const beside = [...document.scripts].find(({src}) => src.startsWith(`${location.origin}/`) && bokeh.test(src))
    if (!beside || window.MathJax) return fromServer()
    const src = beside.src.replace(bokeh, "static/js/bokeh-mathjax.min.js")
    return new Promise((onload, onerror) => document.head.append(make("script", {src, onload, onerror})))
  }

  // Should the fetch fail, the formulas stay as TeX and the next one tries again.
  return async (el) => {
    if (!el.querySelector("[data-tex]")) return
    window.lumichainMathJax ??= load().then(() => Bokeh.require("models/text/mathjax/index"))
    const mathjax = await window.lumichainMathJax.catch(() => void delete window.lumichainMathJax)
    if (!mathjax) return
    for (const node of el.querySelectorAll("[data-tex]:not([role])")) {
      const set = mathjax.tex2svg(node.dataset.tex, {display: node.classList.contains("display")})
      const words = spoken(set.querySelector("[data-mml-node=math]")).replace(/[\s\u2061-\u2064]+/g, " ").trim()
      set.ariaHidden = "true"
      Object.assign(node, {role: "img", ariaLabel: words || node.dataset.tex}).replaceChildren(set)
    }
  }
}

const POWERS = {2: "squared", 3: "cubed", "′": "prime", "′′": "double prime", "∗": "star"}

// A typeset formula as a line of text that a screen reader can say.
function spoken(node) {
  if (node.dataset.c) return String.fromCodePoint(parseInt(node.dataset.c, 16)).normalize("NFKC")
  if (node.tagName === "text") return node.textContent
  const kind = node.dataset.mmlNode
  const parts = [...node.children].filter((child) => child.tagName !== "rect").map((child) => spoken(child).trim())
  const [first, second = "", third = ""] = parts
  const grouped = (words) => (words.includes(" ") ? `(${words})` : words)
  const power = (words) => POWERS[words] ?? `to the power ${grouped(words)}`
  switch (kind) {
    case "mfrac": return `${grouped(first)} over ${grouped(second)}`
    case "msub": return `${first} sub ${grouped(second)}`
    case "msup": return `${first} ${power(second)}`
    // MathJax draws a superscript before its subscript.
    case "msubsup": return /[∫∑∏]/.test(first) ? `${first} from ${third} to ${second}` : `${first} sub ${grouped(third)} ${power(second)}`
    case "munderover": return `${first} from ${second} to ${third}`
    case "munder": return `${first} over ${grouped(second)}`
    case "msqrt": return `square root of ${grouped(parts.filter((part) => part !== "√").join(" "))}`
    case "mtr": return `${parts.join(", ")};`
    case "mi": case "mn": case "mo": case "mtext": return parts.map((part) => part || " ").join("")
    default: return parts.join(" ")
  }
}
