"""A plot as the browser gets it: its words, limits and columns, and the keys of its rendered parts."""

from __future__ import annotations

import json
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lumichain.app.core import framing, motion
from lumichain.app.core.framing import Framed, Limits, Trace
from lumichain.app.core.pins import Ghost
from lumichain.app.core.sheet import Axis, Curve, Image
from lumichain.app.core.subscripts import runs
from lumichain.app.ui.components import asset
from lumichain.app.ui.plots import elements, rendering
from lumichain.app.ui.plots.elements import Glyph

SCRIPT = "".join(
    asset(f"plots/{name}.js") for name in ("text", "shortcuts", "chart", "gestures", "card", "player", "area")
)
"""The code that shows scenes. It needs dom.js in front of it."""


@dataclass(frozen=True, eq=False)
class Scene:
    content: dict[str, Any]
    parts: set[rendering.Part]


def scene(
    framed: Framed,
    ghosts: Sequence[Ghost],
    wide: bool,
    literal: tuple[str, ...] = (),
    zoom: Limits | None = None,
    finer: Callable[[Trace], Trace] = lambda trace: trace,
) -> Scene:
    """`literal` holds users' words, which get no subscripts."""
    plot, image = framed.plot, framed.image
    glyphs = elements.glyphs(framed, ghosts, zoom, finer)
    layers = [_layer(glyph, plot.x, zoom, literal) for glyph in glyphs]
    others = [ghost.trace for ghost in ghosts]

    def side(axis: Axis, limits: Limits) -> dict[str, Any]:
        return {
            "title": runs(axis.title, literal),
            "log": bool(axis.log),
            "whole": axis.whole,
            "limits": limits,
        }

    x, y = map(side, (plot.x, plot.y), framed.limits(others))
    axes = rendering.Axes(bool(plot.x.log), bool(plot.y.log))
    content: dict[str, Any] = {"title": runs(plot.title, literal), "x": x, "y": y, "layers": layers}
    if image is not None:
        axes = rendering.Axes(axes.log_x, axes.log_y, True, bool(image.diverging), bool(image.scale.log))
        content["z"] = side(image.scale, framing.color_limits(image))
        if layers[0]["motion"] and not image.scale.log:
            content["z"]["moving"] = framing.color_limits(image, motion.reach(layers[0]["motion"]))
    elif reaches := [motion.reach(layer["motion"]) for layer in layers if layer.get("motion")]:
        y["moving"] = framed.limits(others, reaches)[1]
    content |= {"key": rendering.key(axes), "wide": wide, "equal": bool(plot.equal)}
    content["picks"] = bool(plot.x.picks or plot.y.picks)
    return Scene(content, {axes, *(glyph.paint for glyph in glyphs if glyph.paint.kind != "map")})


def spans(plots: Sequence[Framed]) -> list[bool]:
    """Whether each plot has a row to itself."""
    return [len(row) == 1 for row in framing.rows([framed.plot for framed in plots]) for _ in row]


def _layer(glyph: Glyph, across: Axis, zoom: Limits | None, literal: tuple[str, ...]) -> dict[str, Any]:
    paint, source = glyph.paint, glyph.source
    legend = (glyph.legend,) if isinstance(source, Ghost) else runs(glyph.legend, literal)
    layer: dict[str, Any] = {
        "kind": paint.kind,
        "name": glyph.name,
        "legend": legend,
        "columns": glyph.columns,
    }
    if isinstance(source, Image):
        columns = glyph.columns | {"image": motion.compact(glyph.columns["image"])}
        return layer | {"columns": columns, "shape": source.z.shape, "motion": motion.of_image(source)}
    layer |= {"key": rendering.key(paint), "blank": glyph.blank, "marker": paint.marker}
    layer |= {"color": paint.style.color, "dash": paint.style.dash, "width": paint.style.width}
    layer["size"] = elements.SIZES.get(paint.kind)
    if isinstance(source, Curve) and paint.kind in ("line", "points"):
        layer["motion"] = motion.of_curve(source, across, zoom)
    return layer


class Packer:
    """JSON with its arrays behind it as raw bytes, equal ones once. `unpack` in text.js reads it."""

    def __init__(self) -> None:
        self._offsets: dict[bytes, int] = {}
        self.size = 0

    def text(self, value: object) -> str:
        """`value` as JSON, in which each array is a reference to the bytes kept here."""
        return json.dumps(value, default=self._keep, separators=(",", ":"))

    def packed(self, text: str) -> bytes:
        head = struct.pack("<I", len(text)) + text.encode()
        return b"".join([head, bytes(-len(head) % 8), *self._offsets])

    def _keep(self, values: Any) -> object:
        if isinstance(values, np.generic):
            return values.item()
        raw = values.astype("<f4" if values.dtype == np.float32 else "<f8", copy=False).tobytes()
        width, raw = len(raw) // max(values.size, 1), raw + bytes(-len(raw) % 8)
        if raw not in self._offsets:
            self._offsets[raw] = self.size
            self.size += len(raw)
        return {"$": [width, self._offsets[raw], values.size]}


def pack(value: object) -> bytes:
    packer = Packer()
    return packer.packed(packer.text(value))
