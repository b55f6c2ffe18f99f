"""The chain's studies, in the order of the menu."""

from lumichain.app.subjects.chain.presets import comparator, coupling, currents, multipoles_and_fields

PRESETS = [
    *coupling.PRESETS,
    *currents.PRESETS,
    *comparator.PRESETS,
    *multipoles_and_fields.PRESETS,
]
