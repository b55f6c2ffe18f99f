"""The chain's studies, in the order of the menu."""

from lumichain.app.subjects.chain import (
    presets_beyond,
    presets_comparator,
    presets_coupling,
    presets_currents,
)

PRESETS = [
    *presets_coupling.PRESETS,
    *presets_currents.PRESETS,
    *presets_comparator.PRESETS,
    *presets_beyond.PRESETS,
]
