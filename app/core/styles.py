"""Colours and line styles: Okabe and Ito's colour-blind-safe set, readable on light and dark."""

from dataclasses import dataclass, replace
from typing import Literal

BLUE = "#1f83c4"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
GREY = "#858585"
COLORS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)

Dash = Literal["solid", "dashed", "dotted", "dashdot"]
_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted", "dashdot")


@dataclass(frozen=True)
class Style:
    color: str = BLUE
    dash: Dash = "solid"
    width: float = 2.0
    alpha: float = 1.0

    def dashed(self, dash: Dash = "dashed") -> "Style":
        return replace(self, dash=dash)


# Models keep their style on every page, by the part that they play.
EXACT = Style(BLUE)
"""The fuller or exact model."""
PUBLISHED = Style(VERMILION, "dashed")
"""The published approximation."""
CORRECTED = Style(GREEN, "dotted", 2.5)
"""A refinement of the published approximation."""
FURTHER = Style(PURPLE, "dashdot")
"""A further model, or an independent check."""

GUIDE = Style(GREY, "dotted", 1.5)
"""A line to steer the eye by: a threshold, a resonance, a light line."""
CURSOR = Style(ORANGE, width=2.0)
"""Where the controls now stand."""


def nth(index: int) -> Style:
    """The style of the index-th of several like curves."""
    return Style(COLORS[index % len(COLORS)], _DASHES[index // len(COLORS) % len(_DASHES)])
