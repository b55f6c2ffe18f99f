"""What a column's heading, or a line above the data, says about quantity and unit."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

# Each unit as a multiple of one that `units.to_nm` knows.
FILE_UNITS = {
    "nm": ("nm", 1.0), "um": ("um", 1.0), "angstrom": ("angstrom", 1.0), "mm": ("um", 1e3), "cm": ("um", 1e4),
    "m": ("m", 1.0), "eV": ("eV", 1.0), "meV": ("eV", 1e-3), "keV": ("eV", 1e3), "THz": ("THz", 1.0),
    "GHz": ("THz", 1e-3), "Hz": ("THz", 1e-12), "cm-1": ("cm-1", 1.0), "rad/s": ("rad/s", 1.0),
}  # fmt: skip
UNIT_SYMBOLS = {unit: unit for unit in FILE_UNITS} | {"um": "µm", "angstrom": "Å", "cm-1": "cm⁻¹"}
VALUE_ROLES = ("n", "k", "eps1", "eps2")
ROLES = ("axis", *VALUE_ROLES, "skip")
MAX_HEADING = 100

_METRE = "met(?:er|re)s?"
_SPELLINGS = {unit: unit.lower() for unit in FILE_UNITS} | {
    "nm": f"nm|nano{_METRE}|нм",
    "um": f"[uμ]m|mum|microns?|micro{_METRE}|мкм",
    "angstrom": "[aå]|aa|[aå]ng|[aå]ngstr(?:o|ö|oe)ms?",
    "m": f"m|{_METRE}",
    "eV": "ev|electronvolts?|эв",
    "THz": "thz|terahertz",
    "cm-1": "percm",
    "rad/s": "radpers",
}
_QUANTITIES = {
    "wavelength": "wavelengths?|wavelen|wave|wl|wvl|wav|lambda|lamda|lam|λ|wellenl(?:ä|ae|a)nge|波长|波長|파장|волны",
    "energy": "energy|energies|[eé]nergie|photonenergy|e|h[νv]|ħω|энергия",
    "frequency": "frequency|freq|frequenz|f|ν|nu",
    "wavenumber": "wavenumbers?|wn|wellenzahl",
    "angular frequency": "angular|omega|ω|w",
}
_FILLERS = frozenset(
    ("in", "of", "the", "part", "photon", "vacuum", "vac", "free", "space", "unit", "units", "x", "0")
)

# The order matters: each rule may rely on those before it.
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[−–]", "-"),
        (r"[′’‘`]", "'"),
        (r'["”“]', "''"),
        (r"\\(?:mathrm|rm|text|var)|[\\${}]", ""),
        (r"(?<![a-z])(?:μ|mu|micro) m(?![a-z])", "μm"),
        (
            r"(?:1 ?|(?<=[(\[]))/ ?cm(?![a-z])|cm ?(?:\^|\*\*)? ?(?:-1|\(-1\))|(?:per|inverse|inv)[ _]?cm",
            " percm ",
        ),
        (r"rad ?/ ?s(?:ec)?", " radpers "),
        (r"wave[ _-](length|number)", r"wave\1"),
        (r"electron[ -]volt", "electronvolt"),
        (r"(wavelength|lambda|energy|frequency|wl)(nm|um|μm|ev|thz)", r"\1 \2"),
        (r"epsilon|ε|ϵ", "eps"),
    )
)
# A column that is scaled, squared or an uncertainty is not the quantity that it mentions.
_DERIVED = re.compile(
    r"10 ?(?:\^|\*\*|-\d)|\de[-+]?\d|[x×*/] ?\d|\d ?[x×*]|^1 ?/|\^|%|±|\+/?-|(?:^|[(\[])10+(?!\d)(?! ?(?:k|°|c\b))"
    r"|(?<![a-z])(?:err|error|std|stdev|sd|dev|sigma|unc|uncertainty|delta|log|log10|ln|group|[δσ])(?![a-z])"
)
_TOKEN = re.compile(r"[^\s()\[\]<>,;:=/_|#.\-]+")


@dataclass(frozen=True)
class Heading:
    """`role` is one of `ROLES`, or "" if unknown. A unit beside unknown words is kept without a role."""

    role: str = ""
    unit: str | None = None
    quantity: str | None = None


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("´", "'")).lower().strip(" \t#%!/")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _lookup(word: str, patterns: dict[str, str]) -> str | None:
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, word)), None)


def unit_named(text: str) -> str | None:
    """The unit, if the text is nothing else: "µm", "[nm]", "1/cm"."""
    text = _normal(text[:MAX_HEADING])
    words = _TOKEN.findall(text)
    return _lookup(words[0], _SPELLINGS) if len(words) == 1 else None


def understand(text: str) -> Heading:
    """Example: "Wavelength (µm)" is the axis in "um", "Im(ε)" is "eps2", and "n error" is unknown."""
    return _understand(text) if 0 < len(text) <= MAX_HEADING else Heading()


@lru_cache(maxsize=4096)
def _understand(original: str) -> Heading:
    text = _normal(original)
    words = _TOKEN.findall(text)
    derived = bool(_DERIVED.search(text))
    found = {_lookup(word, _SPELLINGS) for word in words if word != "a" or not _value_role(words)} - {None}
    unit = found.pop() if len(found) == 1 else None
    rest = [word for word in words if word not in _FILLERS and not _lookup(word, _SPELLINGS)]
    role = _value_role(words)
    # "k (1/cm)" is a wavenumber or an absorption coefficient, while "n (50 nm film)" is still n.
    if role and (unit is None or (unit != "cm-1" and re.search(r"\d ?[nuμ]m", text))):
        return Heading("" if derived else role)
    quantities = [_lookup(word, _QUANTITIES) for word in rest]
    quantity = next((name for name in quantities if name), None)
    if derived or any(word[0].isdigit() for word in rest):
        unit = None
    # A lone letter names an axis only beside a unit, or on its own.
    if quantity and (all(quantities) or max(len(w) for w, q in zip(rest, quantities, strict=True) if q) > 1):
        return Heading("axis", unit, quantity)
    # A bare "A" is as likely a label or an absorbance as Å.
    return Heading("axis" if unit and not rest and text != "a" else "", unit if text != "a" else None)


def _value_role(words: list[str]) -> str:
    text = " ".join(words)
    real = bool(re.search(r"\b(?:re|real)\b", text))
    imaginary = bool(re.search(r"\b(?:im|imag|imaginary)\b", text))
    if short := re.match(
        r"(?:e|eps)(?: ?r(?= ?[12']))? ?(''|'|[12](?![0-9])|(?<=eps)[ri]\b|(?<=eps )[ri]$)", text
    ):
        return "eps2" if imaginary or short[1] in ("''", "2", "i") else "eps1"
    if re.search(
        r"permittivity|dielectric|(?:\b|re|im)eps|^(?:re|im|real|imag) e$|^e (?:re|im|real|imag)$", text
    ):
        if imaginary or re.search(r"''|eps ?(?:2|im)|imeps|loss", text):
            return "eps2"
        return "eps1" if real or re.search(r"'|eps ?(?:1|re)|reeps", text) else ""
    if re.search(r"extinction|absorption index|index of absorption", text):
        return "" if "molar" in words or "cross" in words else "k"
    if re.search(
        r"refracti(?:ve|on) ?index|index of refraction|brechungsindex|brechzahl|^(?:ri|index n)$", text
    ):
        return "k" if imaginary or "k" in words else "n"
    named = [word for word in words if word not in ("re", "real", "im", "imag", "imaginary", "part", "of")]
    first = named[0] if named else ""
    if first in ("n", "n'") and text != "n k":
        return "k" if imaginary or named[1:] == ["i"] else "n"
    if first == "index" and (real or imaginary):
        return "k" if imaginary else "n"
    return "k" if first in ("k", "κ", "kappa", "n''") else ""


_DECLARATION = re.compile(
    r"(?:\bvs\.?|\bversus|(?:^|[,;.] )(?:x[ -]?|axis |spectral )?units?(?: are| is)?"
    r"|(?:wavelengths?|\bwl|lambda|λ|energy|energies|frequency|wavenumbers?)(?:[ _]units?)?(?: are| is)?(?: in)?)"
    r"[\s:=,;(\[/]+([^\s:=,;()\[\].]+)(?=\s*(?:$|[,;)\].]|and\b|n\b))"
)


def declared_units(lines: Iterable[str]) -> set[str]:
    """Units that lines above the data give for the axis: "eV", "unit: nm", "Opt. Const. vs. nm".

    A unit that is only mentioned, as in "50 nm film", is not among them.
    """
    found: set[str | None] = set()
    for line in lines:
        # A line of units may mark the columns that have none.
        bare = re.sub(
            r"(?i)(?<=[\s,;|])[(\[]?(?:1|a\.u\.|none|unitless|dimensionless)[)\]]?(?=$|[\s,;|])",
            "",
            line[:300],
        )
        if _normal(bare).strip(",;|") not in ("a", "m"):
            found.add(unit_named(bare.replace('"', "")))
        found.update(
            _lookup(word, _SPELLINGS)
            for word in _DECLARATION.findall(_normal(line[:300].replace('"', "")))
            if word != "a"
        )
    return {unit for unit in found if unit}


def mentions_other_order(lines: Iterable[str], count: int) -> bool:
    """Whether text above `count` unnamed columns of values hints that they are not n and then k."""
    text = " ".join(line[:300] for line in lines)
    if re.search(
        r"permittivit|dielectric (?:f|c)|\beps|\be_?[12]\b|\bpsi\b|reflect[ai]|transmi|absorba", _normal(text)
    ):
        return True
    symbols = re.findall(r"(?<![\w'])(?:n|k)(?![\w'])|(?i:refractive|extinction)", text)
    order = "".join(dict.fromkeys("n" if symbol[0] in "nrR" else "k" for symbol in symbols))
    return order == "kn" or (order == "k" and count == 1)
