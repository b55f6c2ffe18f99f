"""Everyday names for materials, and near matches for a name that is not known."""

import difflib
import re
from collections.abc import Iterable

# Formula, the data set that it stands for, and its names. Saved set-ups hold the data set and never the
# name, but scripts hold the name: add rows freely, and change none.
_USUAL = (
    ("Ag", "Ag", "silver"),
    ("Al", "Al", "aluminium, aluminum"),
    ("Al2O3", "main/Al2O3/Malitson-o", "sapphire, alumina, aluminium oxide, aluminum oxide"),
    ("AlAs", "main/AlAs/Rakic", "aluminium arsenide, aluminum arsenide"),
    ("AlN", "main/AlN/Pastrnak-o", "aluminium nitride, aluminum nitride"),
    ("Au", "Au", "gold"),
    ("BK7", "popular_glass/BK7/SCHOTT", "N-BK7, glass, crown glass"),
    ("BN", "main/BN/Lee", "hBN, boron nitride"),
    ("BaTiO3", "main/BaTiO3/Wemple-o", "barium titanate"),
    ("Be", "main/Be/Rakic-BB", "beryllium"),
    ("Bi", "main/Bi/Hagemann", "bismuth"),
    ("CaCO3", "main/CaCO3/Ghosh-o", "calcite"),
    ("CaF2", "main/CaF2/Malitson", "calcium fluoride, fluorite"),
    ("Co", "main/Co/Johnson", "cobalt"),
    ("Cr", "main/Cr/Johnson", "chromium, chrome"),
    ("Cu", "Cu", "copper"),
    ("Fe", "main/Fe/Johnson", "iron"),
    ("GaAs", "main/GaAs/Papatryfonos", "gallium arsenide"),
    ("GaN", "main/GaN/Barker-o", "gallium nitride"),
    ("GaP", "main/GaP/Khmelevskaia", "gallium phosphide"),
    ("Ge", "main/Ge/Nunley", "germanium"),
    ("H2O", "main/H2O/Hale", "water"),
    ("HfO2", "main/HfO2/Al-Kuhaili", "hafnia, hafnium oxide, hafnium dioxide"),
    ("Hg", "main/Hg/Inagaki", "mercury"),
    ("In", "main/In/Mathewson-298K", "indium"),
    ("In2O3-SnO2", "other/In2O3-SnO2/Minenkov-glass", "ITO, indium tin oxide"),
    ("InAs", "main/InAs/Adachi", "indium arsenide"),
    ("InP", "main/InP/Adachi", "indium phosphide"),
    ("Ir", "main/Ir/Schmitt-MS", "iridium"),
    ("K", "main/K/Smith", "potassium"),
    ("Li", "main/Li/Inagaki", "lithium"),
    ("LiNbO3", "main/LiNbO3/Zelmon-o", "lithium niobate"),
    ("Mg", "main/Mg/Palm", "magnesium"),
    ("MgF2", "main/MgF2/Dodge-o", "magnesium fluoride"),
    ("MgO", "main/MgO/Stephens", "magnesia, magnesium oxide"),
    ("Mo", "main/Mo/Querry", "molybdenum"),
    ("MoS2", "main/MoS2/Ermolaev-o", "molybdenum disulfide"),
    ("Na", "main/Na/Smith", "sodium"),
    ("NaCl", "main/NaCl/Li", "sodium chloride, salt"),
    ("Nb", "main/Nb/Golovashkin-293K", "niobium"),
    ("Nb2O5", "main/Nb2O5/Lemarchand", "niobia, niobium pentoxide"),
    ("Ni", "main/Ni/Johnson", "nickel"),
    ("Pb", "main/Pb/Werner", "lead"),
    ("Pd", "main/Pd/Johnson", "palladium"),
    ("Pt", "main/Pt/Rakic-BB", "platinum"),
    ("Rh", "main/Rh/Weaver", "rhodium"),
    ("Si", "Si", "silicon, c-Si"),
    ("Si3N4", "main/Si3N4/Luke", "silicon nitride, SiN"),
    ("SiC", "main/SiC/Wang-4H-o", "silicon carbide"),
    ("SiO2", "main/SiO2/Malitson", "silica, fused silica, fused quartz, silicon dioxide"),
    ("Sn", "main/Sn/Golovashkin-293K", "tin"),
    ("Ta", "main/Ta/Werner", "tantalum"),
    ("Ta2O5", "main/Ta2O5/Gao", "tantala, tantalum oxide, tantalum pentoxide"),
    ("Ti", "main/Ti/Johnson", "titanium"),
    ("TiN", "main/TiN/Pfluger", "titanium nitride"),
    ("TiO2", "main/TiO2/Siefke", "titania, titanium dioxide"),
    ("VO2", "main/VO2/Oguntoye-20C", "vanadium dioxide"),
    ("W", "main/W/Weaver", "tungsten"),
    ("Zn", "main/Zn/Werner", "zinc"),
    ("ZnO", "main/ZnO/Stelling", "zinc oxide"),
    ("ZnS", "main/ZnS/Debenham", "zinc sulfide, zinc sulphide"),
    ("ZnSe", "main/ZnSe/Marple", "zinc selenide"),
    ("ZrO2", "main/ZrO2/Wood", "zirconia, zirconium dioxide"),
    ("air", "other/air/Ciddor", ""),
    ("diamond", "main/C/Phillip", ""),
    ("ethanol", "organic/ethanol/Sani-formula", ""),
    ("glycerol", "organic/glycerol/Rheims", ""),
    ("graphite", "main/C/Djurisic-o", ""),
    ("methanol", "organic/methanol/Moutzouris", ""),
    ("poly_methyl_methacrylate", "organic/poly_methyl_methacrylate/Zhang-Mitsubishi", "PMMA"),
    ("polycarbonate", "organic/polycarbonate/Zhang", ""),
    ("polydimethylsiloxane", "organic/polydimethylsiloxane/Gupta", "PDMS"),
    ("polystyrene", "organic/polystyrene/Zhang", ""),
    ("quartz", "main/SiO2/Ghosh-o", "crystal quartz"),
    ("rutile", "main/TiO2/Devore-o", ""),
    ("soda-lime", "glass/soda-lime/Rubin-clear", "soda-lime glass"),
    ("toluene", "organic/toluene/Kedenburg", ""),
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")

COMMON_NAMES = {formula: names for formula, _, names in _USUAL} | {"C": "carbon"}
"""Words by which to find the books of the database, which names most of them by formula alone."""

_EXACT = {formula: page for formula, page, _ in _USUAL}
_SPELLED = {name: page for _, page, names in _USUAL for name in names.split(", ") if name}


def loose(name: str) -> str:
    """A name without regard to case, subscripts, spaces and hyphens."""
    return re.sub(r"[\s_-]+", "", name.translate(_SUBSCRIPTS)).casefold()


# Words come last, so that "tin" is the metal while "TiN" is its nitride.
_LOOSE = {loose(name): page for name, page in (*_EXACT.items(), *_SPELLED.items())}


def usual_page(name: str, books: Iterable[str]) -> str | None:
    """The data set that a name stands for. `books` are formulas that must not pass for others: CO is not Co."""
    name = name.translate(_SUBSCRIPTS).strip()
    return _EXACT.get(name) or (None if name in books and name.isupper() else _LOOSE.get(loose(name)))


def near_matches(name: str, others: Iterable[str], count: int = 4) -> list[str]:
    """The everyday names and `others` that are spelled much like `name`, best first."""
    known = {loose(other): other for other in (*others, *_EXACT, *_SPELLED)}
    return [known[match] for match in difflib.get_close_matches(loose(name), known, count, 0.7)]
