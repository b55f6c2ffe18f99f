"""The floor for bench_repaint: Bokeh alone, with a slider that replaces as many points and does no physics."""

from bokeh.io import curdoc
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, Slider
from bokeh.plotting import figure

from lumichain.app import compute
from lumichain.app.core.framing import Framed
from lumichain.app.ui.serving.line import Line

plots, curves = [], []
for plot in compute("chain", view="overview").plots:
    (left, right), (bottom, top) = Framed(plot).limits()
    plots.append(figure(width=500, height=230, x_range=(left, right), y_range=(bottom, top)))
    for curve in plot.curves:
        source = ColumnDataSource({"x": curve.x, "y": curve.y})
        plots[-1].line("x", "y", source=source, line_width=2, line_dash=curve.style.dash)
        curves.append((source, curve))


def update(attribute, old, new):
    for source, curve in curves:
        source.data = {"x": curve.x + new * 1e-9, "y": curve.y * (new / 600)}


slider = Slider(start=0, end=1000, value=0, name="slider")
slider.on_change("value", update)
document = curdoc()
document.add_root(column(slider, row(*plots[:2]), row(*plots[2:])))
if "tuned" in document.session_context.request.arguments:
    document.on_event("document_ready", lambda event: Line(document.session_context).opened())
