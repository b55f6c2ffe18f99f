// The one clock of a view's moving layers. `t` is the share of the run, or null while the still values show.

class Player {
  constructor(onTick) {
    Object.assign(this, {onTick, t: null, running: false, motion: null})
    this.button = make("button", {onclick: () => this.run(!this.running)})
    this.slider = make("input", {type: "range", min: 0, ariaLabel: "Moment"})
    this.slider.setAttribute("aria-description", "The moment that the moving plots show")
    this.slider.oninput = () => {
      this.run(false)
      this.go((this.slider.valueAsNumber + 1e-6) / this.steps)
    }
    this.label = make("span", {className: "moment"})
    this.still = make("button", {title: "Back to the still picture", onclick: () => this.stop()}, "Stop")
    this.el = make("div", {className: "player", hidden: true}, this.button, this.still, this.slider, this.label)
    this.run(false)
  }

  show(scenes) {
    const motions = scenes.flatMap((scene) => scene.layers.map((layer) => layer.motion).filter(Boolean))
    this.motion = motions.find((motion) => motion.labels) ?? motions[0]
    if (!this.motion && this.el.hidden) return
    this.el.hidden = !this.motion
    if (!this.motion) this.run(false)
    this.steps = this.motion?.labels?.length ?? 72
    this.slider.max = this.steps - 1
    this.mark(this.motion ? this.t : null)
  }

  mark(t) {
    this.t = t
    const step = Math.floor((t ?? 0) * this.steps)
    this.slider.value = step
    this.label.textContent = t === null ? "" : (this.motion.labels?.[step] ?? `ωt = ${5 * step}°`)
    this.slider.ariaValueText = this.label.textContent || "still"
    this.still.disabled = t === null
  }

  go(t) {
    this.mark(t)
    this.onTick()
  }

  stop() {
    this.run(false)
    this.go(null)
    this.button.focus({preventScroll: true})
  }

  run(on) {
    this.running = on
    this.button.textContent = on ? "Pause" : "Play"
    this.button.ariaLabel = `${this.button.textContent} the plots`
    cancelAnimationFrame(this.request)
    let last = null
    const tick = (now) => {
      if (!this.el.isConnected) return this.run(false)
      const seconds = this.motion.labels ? clamp(this.steps / 15, 3, 12) : 3
      this.go(((this.t ?? 0) + Math.min(now - (last ?? now), 200) / 1000 / seconds) % 1)
      last = now
      this.request = requestAnimationFrame(tick)
    }
    if (on) this.request = requestAnimationFrame(tick)
  }
}
