"""Pinned curves: earlier results, drawn as ghosts behind the present ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lumichain.app.core.framing import Framed, Trace
from lumichain.app.core.setups import Setup
from lumichain.app.core.styles import Style

MAX_PINS = 4
_LABEL_CHARS = 26


@dataclass(frozen=True, eq=False)
class Pin:
    setup: Setup
    plots: Sequence[Framed]


@dataclass(frozen=True, eq=False)
class Ghost:
    """One pinned curve. All the curves of a pin share a label, and so a legend entry."""

    label: str
    trace: Trace
    style: Style


def captions(pins: Sequence[Pin], setup: Setup) -> list[str]:
    """How each of this view's pins differs from the present settings, in full."""
    return [
        f"Pin {number}: {'; '.join(pin.setup.state.described(unlike=setup.state)) or 'the present settings'}"
        for number, pin in enumerate(pins, start=1)
        if pin.setup.view == setup.view
    ]


def ghosts(pins: Sequence[Pin], setup: Setup, index: int, framed: Framed) -> list[Ghost]:
    """The pinned curves that belong on the index-th plot of `setup`: those with the same axes."""
    found = []
    for number, pin in enumerate(pins, start=1):
        if pin.setup.view != setup.view or index >= len(pin.plots):
            continue
        old, new = pin.plots[index].plot, framed.plot
        if (old.x.title, old.y.title) != (new.x.title, new.y.title):
            continue
        first, *rest = pin.setup.state.described(unlike=setup.state) or ["as now"]
        label = f"Pin {number}: {first[:_LABEL_CHARS]}" + "…" * bool(rest or first[_LABEL_CHARS:])
        for trace in pin.plots[index].traces.values():
            if not trace.curve.name:
                continue
            if (old.x.log, old.y.log) != (new.x.log, new.y.log):
                trace = Trace(trace.curve, new)
            style = trace.curve.style
            found.append(
                Ghost(label, trace, replace(style, alpha=0.42 - 0.05 * number, width=style.width + number))
            )
    return found
