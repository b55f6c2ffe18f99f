"""The floor for bench_repaint: Bokeh alone, with a slider that replaces as many points and does no physics."""

import numpy as np
from bokeh.io import curdoc
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure

from lumichain.app.subjects.chain.views.dispersion import POINTS
from lumichain.app.ui.visit import send_at_once

x = np.linspace(0, 1, POINTS)
sources = [ColumnDataSource({"x": x, "y": np.sin(x)}) for _ in range(4)]
plots = [figure(width=500, height=390, x_range=(0, 1), y_range=(-1, 1)) for _ in range(2)]
for index, source in enumerate(sources):
    plots[index // 2].line(
        "x", "y", source=source, line_width=2, line_dash="dashed" if index % 2 else "solid"
    )


def update(attribute, old, new):
    for index, source in enumerate(sources):
        source.data = {"x": x + new * 1e-9, "y": np.sin(new * x / 10 + index)}


slider = Slider(start=0, end=1000, value=0, name="slider")
slider.on_change("value", update)
document = curdoc()
document.add_root(column(slider, row(*plots)))
if "tuned" in document.session_context.request.arguments:
    document.on_event("document_ready", lambda event: send_at_once(document))
