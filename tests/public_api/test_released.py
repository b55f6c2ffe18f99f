"""What was released keeps working."""

import pickle
from pathlib import Path

import pytest

from lumichain.physics import chain, materials
from tests.public_api import listing


def test_released_names_keep_their_arguments():
    changed = [
        entry
        for entry, old in listing.released().items()
        if listing.breaks(old, listing.arguments(listing.find(entry)))
    ]
    assert changed == []


def test_new_names_are_listed():
    assert listing.present().keys() <= listing.released().keys(), "run `python -m tests.public_api.listing`"


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3: None, False),
        (lambda a=0, b=1, d=3: None, False),
        (lambda a, c=2, b=1, *, d=3: None, True),
        (lambda a, b=2, *, d=3: None, True),
        (lambda a, *, b=1, d=3: None, True),
        (lambda a, b=1: None, True),
        (lambda a, b=1, *, d=3, e: None, True),
    ],
)
def test_the_comparison_tells_an_addition_from_a_break(new, broken):
    def old(a, b=1, *, d=3):
        pass

    old.__module__ = new.__module__ = "lumichain.example"
    assert listing.breaks(listing.arguments(old), listing.arguments(new)) == broken


def pickled():
    return [
        materials.load("Au"),
        materials.load("popular_glass/BK7/SCHOTT"),
        materials.constant(2.25),
        materials.drude(9.0, 0.07),
        materials.tabulated([400, 700], [1.5, 1.4], [0, 0.1]),
        chain.Chain("Si", 68, 10),
        chain.EndBeams(1, 2j),
    ]


def test_pickles_of_the_first_release_open():
    assert pickle.loads(Path(__file__).with_name("first-release.pickle").read_bytes()) == pickled()
