"""What users have saved must go on opening. Never edit a file in samples/: add new ones beside them.

The .json files are set-ups of format version 1. A file named for a page alone, or with "defaults",
holds its defaults, which links lean on.
The keys*.txt files list every page, view, preset and choice that a link may name.
"""

import json
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pytest

from lumichain.app import subjects
from lumichain.app.core import links, setups
from lumichain.app.core.fields import Choice, Choices
from lumichain.physics import chain, materials

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.name)
def test_a_saved_set_up_opens_whole(path):
    saved, setup = json.loads(path.read_text(encoding="utf-8")), setups.read(path)
    assert (setup.subject, setup.view) == (saved["page"], saved["view"])
    now = json.loads(setups.dumps(setup))["settings"]
    expected = dict(saved["settings"])
    if expected.get("stay_on_resonance"):
        expected["wavelength_nm"] = setup.state.resonance_nm()
    assert {name: now[name] for name in expected} == expected


def test_an_uploaded_material_gives_the_same_numbers():
    film = materials.tabulated([400, 600, 800], [0.3, 0.2, 0.1], [2, 3, 5])
    expected = chain.solve(chain.Chain(film, 60, 12, gap_nm=5), 555, drive=chain.EndBeams(3, 1)).currents
    sheet = setups.read(SAMPLES / "v1-chain-own-material.json").compute()
    np.testing.assert_allclose(sheet.plots[0].curve("all neighbours").y, np.abs(expected), rtol=1e-12)


@pytest.mark.parametrize("subject", subjects.TITLES)
def test_defaults_are_those_that_old_links_lean_on(subject):
    defaults = {name: f.to_json(f.default) for name, f in subjects.load(subject).state.fields().items()}
    held = set()
    for path in (SAMPLES / f"v1-{subject}.json", *SAMPLES.glob(f"v1-{subject}-defaults-*.json")):
        saved = json.loads(path.read_text(encoding="utf-8"))["settings"]
        assert {name: defaults[name] for name in saved} == saved
        held |= saved.keys()
    assert held == defaults.keys()


def listed_keys():
    for path in SAMPLES.glob("keys*.txt"):
        for subject, name, *keys in map(str.split, path.read_text(encoding="utf-8").splitlines()):
            yield from ((subject, name, key) for key in keys)


def present_keys():
    for subject in subjects.TITLES:
        page = subjects.load(subject)
        yield from ((subject, "view", view.key) for view in page.views)
        yield from ((subject, "preset", preset.key) for preset in page.presets)
        for name, field in page.state.fields().items():
            if isinstance(field, Choice | Choices):
                yield from ((subject, name, key) for key in field.options)


def test_every_key_that_a_link_may_name_is_listed_and_still_known():
    assert set(present_keys()) == set(listed_keys())
    for subject, name, key in listed_keys():
        if name in ("view", "preset"):
            assert links.read({"page": subject, name: key})[1] == []


def test_an_old_link_opens():
    setup, skipped = links.read(
        dict(parse_qsl("page=chain&view=currents&material=Si&radius_nm=68&models=nearest,all"))
    )
    assert (skipped, setup.view, setup.state.models) == ([], "currents", ("nearest", "all"))
    assert setup.state.wavelength_nm == pytest.approx(494.33, abs=0.01)
