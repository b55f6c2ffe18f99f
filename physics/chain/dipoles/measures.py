"""Two measures of how much light gets through a chain that is lit at its first sphere."""

from typing import Literal, TypeAlias

Measure: TypeAlias = Literal["transfer", "last_current"]
"""|I_N/I_1|, or |I_N| for a unit beam. The first also grows when the first sphere goes dark."""
MEASURES: tuple[Measure, ...] = ("transfer", "last_current")
