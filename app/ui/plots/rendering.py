"""What HoloViews renders, kept for every visitor: each kind of axes and each painted layer, with no data.

The results are Bokeh models as JSON. The browser puts figures together from them (assets/plots/chart.js).
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.core.serialization import Serializer

from lumichain.app.core.sheet import Axis, Image
from lumichain.app.ui.plots import elements
from lumichain.app.ui.plots.elements import Paint

_SAMPLE = np.array([1.0, 2.0])
_COLUMNS = {"x marks": ["x"], "y marks": ["y"], "x bands": ["x0", "x1"], "y bands": ["y0", "y1"]}
_GUIDE = {
    "major_label_text_font": "Helvetica, Arial, sans-serif",
    "major_tick_line_color": "grey",
    "minor_tick_line_color": None,
    "major_tick_in": 0,
}


@dataclass(frozen=True)
class Axes:
    """A figure with no layers but its map, if it has one."""

    log_x: bool
    log_y: bool
    with_map: bool = False
    diverging: bool = False
    log_z: bool = False


Part = Axes | Paint


@lru_cache(maxsize=4096)
def key(part: Part) -> str:
    return hashlib.sha256(repr(part).encode()).hexdigest()[:10]


def to_json(parts: Iterable[Part]) -> str:
    """The rendered parts, by their keys."""
    return "{" + ",".join(sorted(f'"{key(part)}":{_rendered(part)}' for part in parts)) + "}"


@lru_cache(maxsize=1024)
def _rendered(part: Part) -> str:
    model = _figure(part) if isinstance(part, Axes) else _layer(part)
    return json.dumps(Serializer(deferred=False).encode(model), separators=(",", ":"))


def _render(element: Any, **options: object) -> Any:
    element.opts(default_tools=[], toolbar=None, backend="bokeh", **options)
    # Without a graphics card WebGL is several times slower than the plain canvas.
    plot = hv.renderer("bokeh").instance(webgl=False).get_plot(element)
    figure = plot.state
    plot.cleanup()
    for renderer in figure.renderers:
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
        renderer.data_source.data = {}
    return figure


def _layer(paint: Paint) -> Any:
    data: dict[str, Any] = dict.fromkeys(_COLUMNS.get(paint.kind, "xy"), _SAMPLE)
    if paint.kind != "labels":
        return _render(elements.element(paint, data)).renderers[0]
    renderer = _render(elements.element(paint, data | {"text": ["a", "b"]})).renderers[0]
    # On a ground of its own, so that neither a curve nor a map runs through a label.
    renderer.glyph.update(x_offset=5, y_offset=-3, background_fill_alpha=0.8, padding=1)
    return renderer


def _figure(axes: Axes) -> Any:
    if axes.with_map:
        scale = Axis("", log=axes.log_z)
        element = elements.picture(Image(_SAMPLE, _SAMPLE, [_SAMPLE, _SAMPLE], scale, axes.diverging))
    else:
        element = elements.element(Paint("line"), {"x": _SAMPLE, "y": _SAMPLE})
    figure = _render(element, logx=axes.log_x, logy=axes.log_y, show_grid=not axes.with_map)
    figure.renderers = figure.renderers[: axes.with_map]
    figure.update(sizing_mode="stretch_both", width=None, height=None, frame_width=None, frame_height=None)
    figure.update(
        background_fill_color=None, border_fill_color=None, title_location=None, min_border_bottom=0
    )
    for axis in (*figure.xaxis, *figure.yaxis):
        # The page shows the label, where it can wrap and have subscripts.
        axis.update(axis_label=None, axis_label_text_font_size="0px", axis_label_text_color=None)
        axis.update(axis_line_color="grey", major_tick_out=4, major_label_standoff=3, **_GUIDE)
    for bar in figure.right:
        bar.update(title=None, background_fill_color=None, bar_line_color="grey", padding=6, **_GUIDE)
        bar.update(label_standoff=4)
        bar.color_mapper.nan_color = "rgba(0, 0, 0, 0)"
    return figure
