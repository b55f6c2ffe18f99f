// Messages to the server. One is on its way at a time, and of those with the same key only the newest
// waits, so a drag builds no queue. The server answers each with its ticket.

const MIN_INTERVAL_MS = 25
const LOST_AFTER_MS = 2000

const token = () => Math.random().toString(36).slice(2)

function openChannel(model, el) {
  const waiting = new Map()
  let [ticket, sentAt, flying, timer] = [null, 0, null, null]
  const idle = () => flying === null && waiting.size === 0

  function flush() {
    clearTimeout(timer)
    el.ariaBusy = String(!idle())
    if (waiting.size === 0) return
    const wait = sentAt + (flying === null ? MIN_INTERVAL_MS : LOST_AFTER_MS) - performance.now()
    if (wait > 0) return void (timer = setTimeout(flush, wait))
    const [[key, message]] = waiting
    waiting.delete(key)
    ;[ticket, sentAt, flying] = [token(), performance.now(), key]
    // Bokeh cannot send `undefined`.
    model.send_msg(JSON.parse(JSON.stringify({...message, ticket})))
    flush()
  }

  const keyOf = (message) => `${message.do} ${message.name}`
  return {
    idle,
    send(message) {
      waiting.delete(keyOf(message))
      waiting.set(keyOf(message), message)
      flush()
    },
    answered(theirs) {
      if (theirs === ticket) flying = null
      flush()
    },
    // Until such a message is answered, the server's value is older than the one that the user sees.
    pending: (message) => flying === keyOf(message) || waiting.has(keyOf(message)),
  }
}
