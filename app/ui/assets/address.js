// The address bar and the browser's history, which is the dashboard's Undo: each step has an entry.
// An entry holds the server's key of its step, and its place among this page's entries.

const ADDRESS_DELAY_MS = 250 // Browsers limit how often the address may change.
const TOP = "lumichain-last-place"

function keepAddress(model, channel, onMove) {
  let [timer, unwritten, started] = [null, null, false]
  let top = (history.state?.place !== undefined && Number(stored(() => sessionStorage[TOP]))) || 0
  const place = () => history.state?.place ?? 0

  function write(method, {query, step}, at) {
    history[method]({...history.state, step, place: at}, "", `${location.pathname}?${query}`)
  }

  function flush() {
    clearTimeout(timer)
    if (unwritten) write("replaceState", unwritten, place())
    unwritten = null
  }

  function update() {
    const address = JSON.parse(model.address)
    if (!address || channel.pending({do: "travel"})) return
    if (started && address.step !== history.state?.step) {
      flush()
      write("pushState", address, (top = place() + 1))
    } else if (started) {
      clearTimeout(timer)
      ;[unwritten, timer] = [address, setTimeout(flush, ADDRESS_DELAY_MS)]
      return
    } else write("replaceState", address, place())
    started = true
    stored(() => (sessionStorage[TOP] = top))
    onMove()
  }

  addEventListener("popstate", () => {
    clearTimeout(timer)
    unwritten = null
    if (history.state?.step) channel.send({do: "travel", value: [history.state.step, location.search.slice(1)]})
    onMove()
  })
  model.on(["address", "ticket"], update)
  return {
    update,
    can: (way) => (way < 0 ? place() > 0 : place() < top),
    go(way) {
      flush()
      history.go(way)
    },
  }
}

// A browser may refuse storage. Redo then does not outlive a reload.
function stored(use) {
  try {
    return use()
  } catch {
    return undefined
  }
}
