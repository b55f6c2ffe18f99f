"""A layer's motion, cut down to what a browser can play."""

from __future__ import annotations

from typing import Any

import numpy as np

from lumichain.app.core import decimate, framing
from lumichain.app.core.framing import Limits
from lumichain.app.core.sheet import Axis, Curve, Frames, Image, Motion
from lumichain.physics.arrays import Floats

_CURVE_VALUES = 250_000
_IMAGE_VALUES = 2_000_000


def of_curve(curve: Curve, across: Axis, zoom: Limits | None) -> dict[str, Any] | None:
    """The motion of the points in view, or of evenly spaced ones if they are too many."""
    if (motion := curve.motion) is None or not len(curve.x):
        return None
    index = np.arange(len(curve.x))
    if not curve.labels:
        if zoom and len(index) > framing.MAX_DOTS:
            inside = np.flatnonzero((curve.x >= zoom[0]) & (curve.x <= zoom[1]))
            index = index[max(inside[0] - 1, 0) : inside[-1] + 2] if len(inside) else index
        frames = len(motion.labels) if isinstance(motion, Frames) else 1
        most = min(decimate.MAX_POINTS, max(_CURVE_VALUES // frames, 300))
        index = index[np.linspace(0, len(index) - 1, min(most, len(index))).round().astype(int)]
    return {"x": framing.drawable(curve.x[index], across), **_played(motion, index)}


def of_image(image: Image) -> dict[str, Any] | None:
    if isinstance(motion := image.motion, Frames):
        step = -(-motion.values.size // _IMAGE_VALUES)
        motion = Frames(motion.values[::step], motion.labels[::step])
    return None if motion is None else _played(motion, slice(None))


def reach(played: dict[str, Any]) -> Floats:
    """Values among which are the least and the greatest of the whole motion."""
    if "frames" in played:
        return np.ravel(played["frames"])
    swing, mean = np.hypot(played["real"], played["imag"]), played.get("mean", 0)
    ends = np.ravel([mean - swing, mean + swing])
    return np.sqrt(ends.clip(min=0)) if played["root"] else ends


def compact(values: Any) -> Any:
    """Single precision, where that changes nothing that a plot can show."""
    values = np.asarray(values, dtype=np.float64)
    finite = values[np.isfinite(values)]
    if not finite.size:
        return values
    low, high = finite.min(), finite.max()
    size = max(-low, high)
    return values.astype(np.float32) if 1e-20 < size < 1e37 and high - low > 1e-3 * size else values


def _played(motion: Motion, index: Any) -> dict[str, Any]:
    if isinstance(motion, Frames):
        return {"frames": compact(np.asarray(motion.values)[:, index]), "labels": list(motion.labels)}
    swing = np.asarray(motion.swing)
    played = {"real": compact(swing[index].real), "imag": compact(swing[index].imag)}
    if np.any(motion.mean):
        played["mean"] = compact(np.broadcast_to(motion.mean, swing.shape)[index])
    return played | {"harmonic": int(motion.harmonic), "root": motion.root}
