"""The chain's studies."""

from lumichain.app.core.page import Preset

PRESETS = [
    Preset(
        "gold-200000",
        "Gold, 200,000 spheres",
        "Currents",
        "currents",
        "At the resonance the nearest-neighbour wave crosses all 3 cm of the chain with no decay, but its energy "
        "balance is far from 1. With all neighbours the wave fades within a few micrometres and leaves a faint "
        "radiated tail. Drag a box on a plot to see single spheres.",
        {"count": 200_000, "drive": "left", "log_current": True},
        button="Gold × 200,000",
    ),
    Preset(
        "silicon-comparator",
        "Silicon comparator, spheres 3 and 5 of 10",
        "Comparator",
        "comparator",
        "The current on each sphere follows the ratio of the two beams. Re I is straight by superposition, so the "
        "read-out here is |I|, as a detector sees it. Add a phase error and watch the residual grow.",
        {"material": "Si", "radius_nm": 68, "count": 10},
        button="Silicon comparator",
    ),
]
