// One control as a component of its own. `model.spec` describes it and `model.shown` holds its value.

export function render({model}) {
  const control = buildControl(JSON.parse(model.spec), (value) => channel.send({value}))
  const channel = openChannel(model, control.el)

  function update() {
    const shown = JSON.parse(model.shown)
    control.describe(JSON.parse(model.spec))
    channel.answered(shown.ticket)
    if (channel.idle()) control.show(shown.value)
  }

  model.on(["spec", "shown"], update)
  update()
  return keepKeys(control.el)
}
