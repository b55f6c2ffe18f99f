"""A plot as HoloViews elements, each beside the columns that fill its Bokeh data source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import holoviews as hv
import holoviews.plotting.bokeh  # Registers the backend, without the notebook set-up of hv.extension.
import numpy as np

from lumichain.app.core import framing
from lumichain.app.core.framing import Framed, Limits, Trace
from lumichain.app.core.pins import Ghost
from lumichain.app.core.sheet import Bands, Image, Marks, Plot
from lumichain.app.core.styles import Style
from lumichain.app.ui.plots.look import Look

Kind = Literal[
    "line", "dots", "points", "labels", "x marks", "y marks", "x bands", "y bands", "map", "signed map"
]


@dataclass(frozen=True, eq=False)
class Glyph:
    """One renderer's worth of a plot. Glyphs with the same `legend` text share an entry."""

    kind: Kind
    style: Style
    name: str
    legend: str
    columns: dict[str, Any]
    thinned: bool = False
    """The line is an envelope. Drawn with dashes it would show false patterns."""

    @property
    def blank(self) -> bool:
        """Whether there is nothing to draw, and so nothing to name in the legend."""
        return not np.isfinite(self.columns.get("y", next(iter(self.columns.values())))).any()


def glyphs(framed: Framed, ghosts: Sequence[Ghost] = (), zoom: Limits | None = None) -> list[Glyph]:
    found: list[Glyph] = []
    for ghost in ghosts:
        found += _curve(
            ghost.trace, ghost.style, f"{ghost.label} · {ghost.trace.curve.name}", ghost.label, zoom
        )
    for index, layer in enumerate(framed.plot.layers):
        if isinstance(layer, Image):
            (left, right), (bottom, top) = framing.edges(layer.x), framing.edges(layer.y)
            z = np.ascontiguousarray(framing.drawable(layer.z, layer.scale))
            columns = {"image": [z], "x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
            found.append(Glyph("signed map" if layer.diverging else "map", Style(), layer.name, "", columns))
        elif isinstance(layer, Marks):
            kind: Kind = "x marks" if layer.axis == "x" else "y marks"
            found.append(Glyph(kind, layer.style, layer.name, layer.name, {layer.axis: layer.at}))
        elif isinstance(layer, Bands):
            kind = "x bands" if layer.axis == "x" else "y bands"
            spans = {f"{layer.axis}{side}": layer.spans[:, side].copy() for side in (0, 1)}
            found.append(Glyph(kind, layer.style, layer.name, layer.name, spans))
        else:
            found += _curve(framed.traces[index], layer.style, layer.name, layer.legend, zoom)
    return found


def _curve(trace: Trace, style: Style, name: str, legend: str, zoom: Limits | None) -> Iterator[Glyph]:
    x, y = (np.ascontiguousarray(values) for values in trace.within(zoom))
    curve = trace.curve
    thinned = len(x) < len(curve.x) and framing.is_jagged(y)
    yield Glyph(
        "points" if curve.kind == "points" else "line", style, name, legend, {"x": x, "y": y}, thinned
    )
    if curve.kind == "samples":
        inside = (x >= zoom[0]) & (x <= zoom[1]) if zoom else np.ones(len(x), dtype=bool)
        inside &= inside.sum() <= framing.MAX_DOTS
        yield Glyph("dots", style, name, legend, {"x": x[inside], "y": y[inside]})
    if curve.labels:
        yield Glyph("labels", style, name, legend, {"x": x, "y": y, "text": list(curve.labels)})


def overlay(framed: Framed, parts: Sequence[Glyph], look: Look) -> Any:
    """The plot as a HoloViews overlay, with one element for each glyph, in order."""
    plot = framed.plot
    x_limits, y_limits = framed.limits()
    return hv.Overlay([_element(glyph, framed, look) for glyph in parts]).opts(
        title=plot.title.replace("{", "{{").replace("}", "}}"),
        xlabel=plot.x.title,
        ylabel=plot.y.title,
        logx=plot.x.log,
        logy=plot.y.log,
        xlim=x_limits,
        ylim=y_limits,
        show_grid=framed.image is None,
        shared_axes=False,
        backend="bokeh",
    )


def layout(plots: Sequence[Plot]) -> Any:
    """Plots as a HoloViews layout of their own, to restyle or combine in a notebook."""
    overlays = []
    for framed in map(Framed, plots):
        parts = glyphs(framed)
        plain = overlay(framed, parts, Look())
        named = [element.relabel(glyph.legend) for element, glyph in zip(plain, parts, strict=True)]
        overlays.append(plain.clone(named).opts(width=480, height=340, backend="bokeh"))
    return hv.Layout(overlays).cols(2).opts(shared_axes=False, backend="bokeh")


def _element(glyph: Glyph, framed: Framed, look: Look) -> Any:
    style, data, scale = glyph.style, glyph.columns, look.stroke
    paint: dict[str, Any] = {"color": style.color, "alpha": style.alpha}
    stroke = paint | {"line_width": style.width * scale, "line_dash": style.dash}
    match glyph.kind:
        case "line":
            element, options = hv.Curve(data, "x", "y"), stroke
        case "dots" | "points":
            element, options = (
                hv.Scatter(data, "x", "y"),
                paint | {"size": (4 if glyph.kind == "dots" else 7) * scale},
            )
        case "labels":
            element = hv.Labels(data, ["x", "y"], "text")
            options = {
                "text_color": style.color,
                "text_alpha": style.alpha,
                "text_font_size": f"{look.type_px}px",
            }
            options |= {"text_align": "left", "text_baseline": "bottom"}
        case "x marks" | "y marks":
            element, options = (hv.VLines if glyph.kind == "x marks" else hv.HLines)(data), stroke
        case "x bands" | "y bands":
            element = (hv.VSpans if glyph.kind == "x bands" else hv.HSpans)(data)
            options = {"color": style.color, "fill_alpha": 0.18, "line_alpha": 0}
        case _:
            image = framed.image
            assert image is not None
            element = hv.Image((image.x, image.y, data["image"][0]), ["x", "y"], "z", rtol=1e-3)
            options = {
                "cmap": "RdBu_r" if image.diverging else "viridis",
                "clim": framing.color_limits(image),
                "logz": image.scale.log,
                "clabel": image.scale.title,
                "colorbar": True,
                "colorbar_opts": {"width": 12},
            }
    return element.opts(backend="bokeh", **options)
