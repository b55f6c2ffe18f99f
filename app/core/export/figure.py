"""A sheet's plots as a PNG or SVG figure, drawn by Matplotlib with no browser."""

from __future__ import annotations

import io
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lumichain.app.core import framing
from lumichain.app.core.framing import Framed
from lumichain.app.core.pins import Ghost
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Bands, Image, Marks, Sheet
from lumichain.app.core.styles import Style
from lumichain.physics.errors import InputError

_SETTINGS_LOCK = threading.Lock()
"""Matplotlib has one set of settings for all threads."""


def to_figure(setup: Setup, sheet: Sheet, kind: str, ghosts: Sequence[Sequence[Ghost]] = ()) -> bytes:
    """`kind` is "png" or "svg"; `ghosts` holds each plot's pinned curves."""
    if not sheet.plots:
        raise InputError("This view has no plot to draw. Export it as CSV.")
    rows: list[list[int]] = []
    for index, plot in enumerate(sheet.plots):
        if plot.wide or not rows or len(rows[-1]) == 2 or sheet.plots[rows[-1][0]].wide:
            rows.append([])
        rows[-1].append(index)
    # Names come from users, so a dollar sign in one must stay a dollar sign.
    with _SETTINGS_LOCK, rc_context({"text.parse_math": False, "svg.fonttype": "none", "font.size": 10}):
        figure = Figure(figsize=(11, 0.6 + 3.9 * len(rows)), layout="constrained")
        grid = figure.add_gridspec(len(rows), 2)
        for row, indices in enumerate(rows):
            for column, index in enumerate(indices):
                axes = figure.add_subplot(grid[row, column] if len(indices) == 2 else grid[row, :])
                _draw(axes, Framed(sheet.plots[index]), ghosts[index] if ghosts else ())
        figure.suptitle(textwrap.fill("; ".join(setup.state.described()), 130, max_lines=3), fontsize=9)
        out = io.BytesIO()
        figure.savefig(out, format=kind, dpi=150)
    return out.getvalue()


def _draw(axes: Axes, framed: Framed, ghosts: Sequence[Ghost]) -> None:
    plot = framed.plot
    axes.set(title=plot.title, xlabel=plot.x.title, ylabel=plot.y.title)
    for axis, side, set_scale in (
        (plot.x, axes.xaxis, axes.set_xscale),
        (plot.y, axes.yaxis, axes.set_yscale),
    ):
        if axis.log:
            set_scale("log")
            side.set_major_formatter("{x:g}")
            side.set_minor_formatter(_minor_label(axes, side is axes.xaxis))
        elif axis.whole:
            side.set_major_locator(MaxNLocator(integer=True))
    for ghost in ghosts:
        _curve(axes, ghost.trace, ghost.style, ghost.label)
    for index, layer in enumerate(plot.layers):
        if isinstance(layer, Image):
            _image(axes, layer)
        elif isinstance(layer, Marks):
            line = axes.axvline if layer.axis == "x" else axes.axhline
            for i, at in enumerate(layer.at):
                line(at, label="" if i else layer.name, **_line(layer.style))
        elif isinstance(layer, Bands):
            span = axes.axvspan if layer.axis == "x" else axes.axhspan
            for i, (low, high) in enumerate(layer.spans):
                span(
                    low, high, label="" if i else layer.name, color=layer.style.color, alpha=0.18, linewidth=0
                )
        else:
            _curve(axes, framed.traces[index], layer.style, layer.legend)
    if plot.equal:
        axes.set_aspect("equal")
    if not plot.equal or framed.image is not None:
        x_limits, y_limits = framed.limits(ghost.trace for ghost in ghosts)
        axes.set(xlim=x_limits, ylim=y_limits)
    if framed.image is None:
        axes.grid(alpha=0.25)
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        columns = max(1, 70 // (max(map(len, entries)) + 8))
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "ncols": columns}
        axes.legend(list(entries.values()), list(entries), frameon=False, fontsize=9, **place)


def _minor_label(axes: Axes, horizontal: bool) -> Any:
    """Matplotlib writes log ticks as formulas, which are switched off here, so label them plainly."""

    def label(value: float, position: int) -> str:
        low, high = axes.get_xlim() if horizontal else axes.get_ylim()
        return f"{value:g}" if high < 20 * low and f"{value:e}"[0] in "2357" else ""

    return label


def _line(style: Style) -> dict[str, Any]:
    return {
        "color": style.color,
        "linestyle": style.dash,
        "linewidth": 0.75 * style.width,
        "alpha": style.alpha,
    }


def _curve(axes: Axes, trace: framing.Trace, style: Style, label: str) -> None:
    x, y = trace.overview
    options = _line(style) | ({"linestyle": "none"} if trace.curve.kind == "points" else {})
    dotted = trace.curve.kind == "points" or (trace.curve.kind == "samples" and len(x) <= framing.MAX_DOTS)
    axes.plot(
        x,
        y,
        label=label if np.isfinite(y).any() else "",
        marker="o" if dotted else "",
        markersize=3.5,
        **options,
    )
    for at_x, at_y, word in zip(x, y, trace.curve.labels, strict=False):
        axes.annotate(word, (at_x, at_y), xytext=(4, 4), textcoords="offset points", color=style.color)


def _image(axes: Axes, image: Image) -> None:
    (left, right), (bottom, top) = framing.edges(image.x), framing.edges(image.y)
    drawn = axes.imshow(
        framing.drawable(image.z, image.scale),
        origin="lower",
        extent=(left, right, bottom, top),
        aspect="auto",
        cmap="RdBu_r" if image.diverging else "viridis",
        norm=(LogNorm if image.scale.log else Normalize)(*framing.color_limits(image)),
    )
    bar = axes.figure.colorbar(drawn, ax=axes, label=image.scale.title, format="{x:g}")
    bar.minorticks_off()
