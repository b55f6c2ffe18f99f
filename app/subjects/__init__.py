"""One package per subject, each exposing a `PAGE`. A subject is imported when it is first opened."""

from importlib import import_module

from lumichain.app.core.page import AnyPage
from lumichain.physics import checks

TITLES = {
    "chain": "Sphere chain",
    "cluster": "Real chains",
    "nanoshell": "Nanoshell",
    "waveguide": "Waveguide",
    "lattice": "Stacks",
    "cavity": "Cavity",
}
DEFAULT = "chain"


def load(key: object) -> AnyPage:
    page: AnyPage = import_module(f"{__name__}.{checks.choice('page', key, TITLES)}").PAGE
    return page
