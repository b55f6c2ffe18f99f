"""Lists that a visitor types: layers, samples and mode numbers. They are read as numbers and names, never run."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from lumichain.physics import checks, materials
from lumichain.physics.errors import InputError
from lumichain.physics.materials import MaterialLike

MAX_SHOWN_MODES = 6

Named = Mapping[str, MaterialLike]
"""The words that may stand in place of a permittivity."""


def layers(text: str, named: Named) -> list[tuple[MaterialLike, float]]:
    return [
        (_permittivity(place, first, named), _real(place, second))
        for place, first, second in _pairs("Layers", text, "a permittivity and a thickness, such as “4 0.5”")
    ]


def samples(text: str, named: Named) -> tuple[list[float], list[MaterialLike]]:
    rows = list(_pairs("Samples", text, "a position and a permittivity, such as “0.5 2.3”"))
    return [_real(place, x) for place, x, _ in rows], [_permittivity(place, v, named) for place, _, v in rows]


def mode_numbers(text: str) -> list[int]:
    words = re.findall(r"[^\s,;]+", text)
    if not 1 <= len(words) <= MAX_SHOWN_MODES or not all(word.isdecimal() for word in words):
        raise InputError(
            f"Modes to draw must be 1 to {MAX_SHOWN_MODES} whole numbers from 0 up, such as “0, 1, 2”, "
            f"got {checks.shown(text)}."
        )
    return list(dict.fromkeys(map(int, words)))


def _pairs(label: str, text: str, wanted: str) -> Iterator[tuple[str, str, str]]:
    for number, line in enumerate(re.split(r"[\n;]", text.replace("−", "-")), 1):
        # A bare comma could be a decimal one, so only a comma before a space separates.
        words = re.sub(r",\s", " ", line).split()
        if len(words) == 2:
            yield f"{label}, line {number}", words[0], words[1]
        elif words:
            raise InputError(
                f"{label}, line {number} must hold {wanted}, with a space between; got {checks.shown(line)}."
            )


def _real(place: str, word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise InputError(
            f"{place}: a length must be a number such as 0.5, got {checks.shown(word)}."
        ) from None


def _permittivity(place: str, word: str, named: Named) -> MaterialLike:
    if word.lower() in named:
        return named[word.lower()]
    try:
        return complex(re.sub("i$", "j", word))
    except ValueError:
        pass
    try:
        return materials.load(word)
    except InputError:
        raise InputError(
            f"{place}: a permittivity must be a number such as 2.25 or 2.89+0.01i, a material such as Au or "
            f"main/Ag/Johnson, or one of the words {', '.join(named)}; got {checks.shown(word)}."
        ) from None
