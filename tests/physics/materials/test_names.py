import pickle

import pytest

from lumichain.physics import materials
from lumichain.physics.errors import InputError, RangeError
from lumichain.physics.materials import names


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("gold", "Au"), ("au", "Au"), ("SILVER", "Ag"), ("SiO2", "main/SiO2/Malitson"), ("sio₂", "main/SiO2/Malitson"),
        ("Fused-Silica", "main/SiO2/Malitson"), ("water", "main/H2O/Hale"), ("tin", "main/Sn/Golovashkin-293K"),
        (" Gold ", "Au"),
        ("TiN", "main/TiN/Pfluger"), ("N-BK7", "popular_glass/BK7/SCHOTT"), ("Au/Johnson", "main/Au/Johnson"),
        ("main/au/johnson", "main/Au/Johnson"), ("ZBLAN", "glass/ZBLAN/Gan"),
    ],
)  # fmt: skip
def test_a_name_stands_for_one_data_set_and_is_saved_as_that_set(name, page):
    material = materials.load(name)
    assert material == materials.load(page) == pickle.loads(pickle.dumps(material))
    assert material.name == materials.to_json(name) == page
    assert f"{name!r} was taken as" in material.notes[0]
    assert material.notes[1:] == materials.load(page).notes


def test_every_usual_data_set_exists_under_each_of_its_names():
    for formula, page, words in names._USUAL:
        for name in filter(None, (formula, *words.split(", "))):
            assert materials.load(name).name == page


@pytest.mark.parametrize(
    ("name", "index"),
    [("water", 1.333), ("silica", 1.458), ("sapphire", 1.768), ("diamond", 2.417), ("PMMA", 1.49), ("air", 1.0003),
     ("glass", 1.517), ("quartz", 1.544), ("MgF2", 1.378), ("polystyrene", 1.59), ("ethanol", 1.361)],
)  # fmt: skip
def test_usual_data_sets_give_handbook_values_at_the_sodium_line(name, index):
    assert materials.load(name).refractive_index(589.3).real == pytest.approx(index, rel=0.015)


@pytest.mark.parametrize(
    ("name", "suggested"),
    [("golld", "'gold'"), ("watter", "'water'"), ("main/Au/Jonson", "'main/Au/Johnson'"), ("InSb", "'main/InSb/"),
     ("gold/Johnson", "'main/Au/Johnson'"), ("main/Ag", "'main/Ag/"), ("qqqqqq", "Au, Ag")],
)  # fmt: skip
def test_an_unknown_name_gets_near_matches(name, suggested):
    with pytest.raises(InputError, match=f"no material named.*{suggested}"):
        materials.load(name)


def test_carbon_monoxide_is_not_cobalt():
    assert names.usual_page("CO", ["CO"]) is None
    assert materials.load("Co").name == "main/Co/Johnson"


def test_an_index_or_one_number_for_a_column():
    assert materials.constant(n=1.5) == materials.constant(2.25)
    assert materials.constant(n=0.5, k=3) == materials.constant(n=0.5 + 3j) == materials.constant(-8.75 + 3j)
    assert materials.tabulated([400, 800], 1.5, [0, 0.1]) == materials.tabulated(
        [400, 800], [1.5, 1.5], [0, 0.1]
    )
    assert materials.tabulated([400, 800], [1.5, 1.4], 0.25).refractive_index(800) == pytest.approx(
        1.4 + 0.25j
    )
    for bad in (
        {},
        {"permittivity": 2, "n": 1},
        {"permittivity": 2, "k": 1},
        {"n": -1},
        {"n": 1 - 1j},
        {"n": 1j, "k": 1},
    ):
        with pytest.raises(InputError, match=r"\b[nk]\b"):
            materials.constant(**bad)


def test_a_data_set_that_ends_too_soon_points_to_the_others():
    with pytest.raises(RangeError, match=r"826\.6 nm\.\nmaterials\.search"):
        materials.load("silicon").permittivity(1300)
    assert any(page.name.startswith("main/Si/") for page in materials.search("silicon", wavelength_nm=1300))
