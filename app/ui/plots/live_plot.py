"""One plot on screen: rendered by HoloViews once, then kept up to date through its data sources."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh import events, models
from bokeh.models.annotations.legends import ColorBar, Legend, LegendItem
from bokeh.themes import Theme

from lumichain.app.core import framing
from lumichain.app.core.framing import Framed, Limits
from lumichain.app.core.pins import Ghost
from lumichain.app.ui.plots import elements
from lumichain.app.ui.plots.elements import Glyph
from lumichain.app.ui.plots.look import Look

_NO_THEME = Theme(json={})

OnPick = Callable[[dict[str, float]], None]
"""Hears the fields that a click sets, in their displayed units."""


def structure(framed: Framed, parts: Sequence[Glyph], look: Look) -> Hashable:
    """What cannot be changed in place. Two plots of the same structure can share a `LivePlot`."""
    plot, image = framed.plot, framed.image
    axes = tuple((axis.log, axis.whole, bool(axis.picks)) for axis in (plot.x, plot.y))
    legends = [glyph.legend for glyph in parts]
    layers = tuple((g.kind, g.style, bool(g.legend) and legends.index(g.legend) + 1) for g in parts)
    return axes, layers, plot.wide, plot.equal, image and image.scale.log, look


class LivePlot:
    def __init__(
        self, framed: Framed, ghosts: Sequence[Ghost], look: Look, tall: bool, on_pick: OnPick
    ) -> None:
        parts = elements.glyphs(framed, ghosts)
        self._framed, self._ghosts, self._on_pick, self._look = framed, ghosts, on_pick, look
        self._structure = structure(framed, parts, look)
        self._zoom: Limits | None = None
        self._limits: tuple[Limits, Limits] | None = None
        self._sent: list[dict[str, Any]] = [{} for _ in parts]
        self._thinned = [False] * len(parts)

        overlay = elements.overlay(framed, parts, look)
        for part in (overlay, *overlay):
            part.opts(show_legend=False, default_tools=[], backend="bokeh")
        # Without a graphics card WebGL is several times slower than the plain canvas.
        rendered = hv.renderer("bokeh").instance(webgl=False).get_plot(overlay)
        self.figure: Any = rendered.state
        self._renderers = [subplot.handles["glyph_renderer"] for subplot in rendered.subplots.values()]
        rendered.cleanup()
        height = 350 if framed.plot.equal and framed.image else 390 if tall or framed.plot.equal else 300
        self._dress(parts, height + 70 * look.presenting)
        look.dress(self.figure)
        self._fill(parts)
        self.figure.styles = {
            "flex": f"1 1 {'100%' if framed.plot.wide else 'max(430px, 45%)'}",
            "min-width": "0",
        }
        self.pane = pn.pane.Bokeh(self.figure, margin=0, theme=_NO_THEME)

    def update(self, framed: Framed, ghosts: Sequence[Ghost], look: Look) -> bool:
        """Show new data, if it has the same structure. Returns whether it had."""
        if self._limits and framed.limits(ghost.trace for ghost in ghosts)[0] != self._limits[0]:
            self._zoom = None
        parts = elements.glyphs(framed, ghosts, self._zoom)
        if structure(framed, parts, look) != self._structure:
            return False
        self._framed, self._ghosts = framed, ghosts
        self._fill(parts)
        return True

    def _dress(self, parts: Sequence[Glyph], height: int) -> None:
        figure, plot = self.figure, self._framed.plot
        figure.update(sizing_mode="stretch_width", width=None, height=height, min_border_left=58)
        figure.update(frame_width=None, frame_height=None, min_border_right=8)
        if plot.equal:
            figure.update(match_aspect=True, x_range=models.DataRange1d(), y_range=models.DataRange1d())
            figure.x_range.range_padding = figure.y_range.range_padding = 0 if self._framed.image else 0.06
        for axis, sides in ((plot.x, figure.xaxis), (plot.y, figure.yaxis)):
            if not axis.log:
                sides[0].formatter.update(power_limit_high=7)
            if axis.whole and not axis.log:
                sides[0].ticker.update(min_interval=1, num_minor_ticks=0)
        pairs = list(zip(parts, self._renderers, strict=True))
        for glyph, renderer in pairs:
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
            if glyph.kind == "labels":
                renderer.glyph.update(x_offset=5, y_offset=-3)
            if "image" in glyph.columns:
                renderer.glyph.color_mapper.nan_color = "rgba(0, 0, 0, 0)"
        self._add_tools(pairs)
        self._add_legend(pairs)
        if plot.x.picks or plot.y.picks:
            figure.on_event(events.Tap, self._tapped)
        if not plot.equal:
            figure.on_event(events.RangesUpdate, self._zoomed)

    def _add_tools(self, pairs: Sequence[tuple[Glyph, Any]]) -> None:
        zoom = models.BoxZoomTool(match_aspect=self._framed.plot.equal)
        wheel = models.WheelZoomTool(dimensions="both" if self._framed.plot.equal else "width")
        place = [("x", "$snap_x{%.7g}"), ("y", "$snap_y{%.5g}")]
        formats: Any = dict.fromkeys(("$snap_x", "$snap_y", "$x", "$y", "@image"), "printf")
        if self._framed.image is not None:
            hovered = [renderer for glyph, renderer in pairs if "image" in glyph.columns]
            place = [("x", "$x{%.5g}"), ("y", "$y{%.5g}"), ("value", "@image{%.4g}")]
        else:
            hovered = [renderer for glyph, renderer in pairs if glyph.kind in ("line", "points")]
        hover = models.HoverTool(renderers=hovered, tooltips=[("curve", "$name"), *place], formatters=formats)
        hover.visible = False
        tools = [zoom, models.PanTool(), wheel, models.ResetTool(), hover]
        self.figure.toolbar.update(tools=tools, logo=None, active_drag=zoom, active_scroll=None)

    def _add_legend(self, pairs: Sequence[tuple[Glyph, Any]]) -> None:
        members: dict[str, list[int]] = {}
        for index, (glyph, _) in enumerate(pairs):
            if glyph.legend and glyph.kind != "labels":
                members.setdefault(glyph.legend, []).append(index)
        self._entries: list[tuple[list[int], Any]] = [
            (indices, LegendItem(label={"value": text}, renderers=[pairs[i][1] for i in indices]))
            for text, indices in members.items()
        ]
        self._legend = Legend(click_policy="hide", margin=0)
        self._legend.update(items=[item for _, item in self._entries])
        # assets/legend.js knows our legends by this name.
        self._legend.update(name="lumichain-legend", location="center", padding=2, border_line_color=None)
        if self._entries:
            self.figure.add_layout(self._legend, "below")
        self._frame_height = self.figure.height

    def _fill(self, parts: Sequence[Glyph]) -> None:
        figure, plot, image = self.figure, self._framed.plot, self._framed.image
        for index, (glyph, renderer) in enumerate(zip(parts, self._renderers, strict=True)):
            if not _same(glyph.columns, self._sent[index]):
                self._sent[index] = glyph.columns
                # An array travels in two frames of its own, which a mark or two is not worth.
                few = glyph.kind.endswith(("marks", "bands"))
                renderer.data_source.data = {k: v.tolist() if few else v for k, v in glyph.columns.items()}
            _put(renderer, name=glyph.name)
            if glyph.thinned != self._thinned[index]:
                self._thinned[index] = glyph.thinned
                renderer.glyph.line_dash = "solid" if glyph.thinned else glyph.style.dash
                renderer.glyph.line_alpha = glyph.style.alpha * (0.6 if glyph.thinned else 1)
            if image is not None and "image" in glyph.columns:
                low, high = framing.color_limits(image)
                _put(renderer.glyph.color_mapper, low=low, high=high)
                _put(
                    next(bar for bar in figure.right if isinstance(bar, ColorBar)),
                    title=image.scale.title,
                )
        _put(figure.title, text=plot.title)
        _put(figure.below[0], axis_label=plot.x.title)
        _put(figure.left[0], axis_label=plot.y.title)
        self._fill_legend(parts)
        if plot.equal:
            return
        limits = self._framed.limits(ghost.trace for ghost in self._ghosts)
        if limits != self._limits:
            for side, (start, end) in zip((figure.x_range, figure.y_range), limits, strict=True):
                _put(side, reset_start=start, reset_end=end)
                if self._zoom is None:
                    _put(side, start=start, end=end)
            self._limits = limits

    def _fill_legend(self, parts: Sequence[Glyph]) -> None:
        """Entries wrap into rows, and the figure grows to hold them."""
        lengths = []
        for indices, item in self._entries:
            text = parts[indices[0]].legend
            visible = not all(parts[i].blank for i in indices)
            if item.label.value != text:
                item.label = {"value": text}
            _put(item, visible=visible)
            lengths += [len(text) + 6] * visible
        room = (110 if self._framed.plot.wide else 72) * (0.7 if self._look.presenting else 1)
        fits = (n for n in range(len(lengths), 1, -1) if sum(max(lengths[i::n]) for i in range(n)) <= room)
        columns = next(fits, 1)
        rows = -(-len(lengths) // columns)
        _put(self._legend, ncols=columns, orientation="horizontal")
        _put(self.figure, height=self._frame_height + max(rows - 1, 0) * (self._look.type_px + 12))

    def _tapped(self, event: Any) -> None:
        plot = self._framed.plot
        self._on_pick({axis.picks: at for axis, at in ((plot.x, event.x), (plot.y, event.y)) if axis.picks})

    def _zoomed(self, event: Any) -> None:
        if self._limits:
            seen = (event.x0, event.x1), (event.y0, event.y1)
            home = all(np.allclose(a, b, rtol=1e-12, atol=0) for a, b in zip(seen, self._limits, strict=True))
            self._zoom = None if home else seen[0]
            self._fill(elements.glyphs(self._framed, self._ghosts, self._zoom))


def _put(model: Any, **properties: object) -> None:
    """Set what differs: Bokeh's validation of an unchanged value costs far more than this look."""
    for name, value in properties.items():
        if getattr(model, name) != value:
            setattr(model, name, value)


def _same(new: dict[str, Any], old: dict[str, Any]) -> bool:
    return bool(old) and all(np.array_equal(new[key], old[key], equal_nan=key != "text") for key in new)
