// Numbers and words as the plots show them. Nothing here parses markup, so users' text stays text.

const raised = (power) => String(power).replace(/./g, (c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)])

function numeral(value, digits = 5) {
  const [mantissa, power] = value.toExponential(digits - 1).split("e").map(Number)
  const plain = power > -5 && power < 9
  return (plain ? String(Number(value.toPrecision(digits))) : `${mantissa}×10${raised(power)}`).replace("-", "−")
}

// All the labels of an axis take the same form.
function tickLabel(tick, ticks, log) {
  const most = Math.max(...ticks.map(Math.abs))
  const decades = log && ticks.every((t) => Math.abs(Math.log10(t) - Math.round(Math.log10(t))) < 1e-9)
  if (decades && (most > 1000 || Math.min(...ticks) < 0.01)) return `10${raised(Math.round(Math.log10(tick)))}`
  if (!log && Math.abs(tick) <= 1e-12 * most) return "0"
  if (most >= 1e-3 && most < 1e7) {
    const plain = String(Number(tick.toPrecision(13))).replace("-", "−")
    return most < 1e4 ? plain : plain.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
  }
  const power = Math.floor(Math.log10(log ? tick : most) + 1e-9)
  return `${Number((tick / 10 ** power).toPrecision(12))}×10${raised(power)}`.replace("-", "−")
}

// A text arrives as runs, every second of which is a subscript.
const typeset = (runs) => runs.map((run, i) => (i % 2 ? make("sub", {}, run) : run))
const spoken = (runs) => runs.join("_").replace(/_([^_]*)_/g, "_$1")

function putRuns(el, runs) {
  const key = runs.join("\0")
  if (el.shownRuns !== key) el.replaceChildren(...typeset(runs))
  el.shownRuns = key
}

// The inverse of `scene.pack`.
function unpack(buffer) {
  const length = new DataView(buffer).getUint32(0, true)
  const start = Math.ceil((4 + length) / 8) * 8
  const array = ([bytes, offset, count]) => new (bytes === 4 ? Float32Array : Float64Array)(buffer, start + offset, count)
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)), (_, value) => (value?.$ ? array(value.$) : value))
}

// What a plot shows, for someone who cannot see it.
function describe(scene) {
  const span = ([low, high]) => `from ${numeral(low, 4)} to ${numeral(high, 4)}`
  const lines = [`${spoken(scene.title)}: ${spoken(scene.y.title)} against ${spoken(scene.x.title)} ${span(scene.x.limits)}`]
  if (scene.z) lines.push(`Colour shows ${spoken(scene.z.title)} ${span(scene.z.limits)}`)
  for (const {kind, name, columns: {x, y}} of scene.layers) {
    if (!name) continue
    if (kind.endsWith("marks") && (x ?? y).length) lines.push(`${name} at ${Array.from((x ?? y).slice(0, 5), (v) => numeral(v, 4)).join(", ")}`)
    if (kind !== "line" && kind !== "points") continue
    let [low, high] = [-1, -1]
    y.forEach((value, i) => {
      if (!Number.isFinite(value + x[i])) return
      if (low < 0 || value < y[low]) low = i
      if (high < 0 || value > y[high]) high = i
    })
    if (high >= 0) lines.push(`${name} runs ${span([y[low], y[high]])}, highest at ${numeral(x[high], 4)}`)
  }
  return `${lines.join(". ")}.`
}
