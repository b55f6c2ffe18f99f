"""How plots are dressed: for a desk or a projector, in light or dark."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from bokeh.models.annotations.legends import ColorBar, Legend
from bokeh.models.glyphs import Text

STYLED_MODELS = ["Axis", "Legend", "ColorBar", "Title", "Grid", "Plot"]
"""The Bokeh models that `Look.dress` styles, and that the page's own theme must leave alone."""


@dataclass(frozen=True)
class Look:
    presenting: bool = False
    dark: bool = False

    @property
    def stroke(self) -> float:
        """The factor on lines and points."""
        return 1.7 if self.presenting else 1.0

    @property
    def type_px(self) -> int:
        return 18 if self.presenting else 13

    def dress(self, figure: Any) -> None:
        ink, faint, paper = (
            ("#e8e8e8", "#3a3a3a", "#121212") if self.dark else ("#222222", "#e6e6e6", "#ffffff")
        )

        # "13.0px", because Bokeh forgets a value equal to its default, "13px", and Panel's theme then wins.
        def text(prefix: str, grow: int = 0, style: str = "normal") -> dict[str, str]:
            font = {"color": ink, "font": "Roboto, Helvetica, sans-serif", "font_style": style}
            return {
                f"{prefix}text_{key}": v
                for key, v in (font | {"font_size": f"{self.type_px + grow:.1f}px"}).items()
            }

        figure.update(background_fill_color=paper, border_fill_color=paper, outline_line_color=faint)
        figure.title.update(**text("", 1, "bold"))
        for axis in (*figure.xaxis, *figure.yaxis):
            axis.update(axis_line_color="grey", major_tick_line_color="grey", minor_tick_line_color=None)
            axis.update(
                axis_label_standoff=4, major_tick_in=0, **text("axis_label_"), **text("major_label_", -1)
            )
        for grid in (*figure.xgrid, *figure.ygrid):
            if grid.grid_line_color is not None:
                grid.grid_line_color = faint
        for renderer in figure.renderers:
            if isinstance(renderer.glyph, Text):  # So that neither a curve nor a map runs through a label.
                renderer.glyph.update(background_fill_color=paper, background_fill_alpha=0.8, padding=1)
        for part in (*figure.below, *figure.right):
            if isinstance(part, Legend):
                part.update(
                    background_fill_color=paper,
                    inactive_fill_color=paper,
                    glyph_height=14,
                    label_height=14,
                    spacing=6,
                    **text("label_"),
                )
            elif isinstance(part, ColorBar):
                part.update(background_fill_color=paper, **text("title_"), **text("major_label_", -1))
