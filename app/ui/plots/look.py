"""How plots are dressed: for a desk or a projector, in light or dark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Look:
    presenting: bool = False
    dark: bool = False
