"""The dashboard from Python: `explorer` for a notebook, `compute` for the numbers alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lumichain.app.core.sheet import Sheet
    from lumichain.app.ui.explorer import Explorer

__all__ = ["compute", "explorer"]


def compute(
    page: str = "chain", /, view: str | None = None, preset: str | None = None, **settings: object
) -> Sheet:
    """The numbers behind one view, at full resolution, with no browser.

    >>> sheet = compute("chain", view="currents", radius_nm=60, count=20)
    >>> sheet.plots[0].curve("all neighbours").y.shape
    (20,)
    """
    from lumichain.app.core.setups import Setup

    return Setup.new(page, view, preset, **settings).compute()


def explorer(
    page: str = "chain", /, view: str | None = None, preset: str | None = None, **settings: object
) -> Explorer:
    """A live explorer. Make it a cell's last line to show it; it needs no internet.

    >>> live = explorer("chain", view="currents", count=30)
    >>> live.state.radius_nm = 60
    """
    # Imported here because workers load this package too, and Panel takes seconds.
    from lumichain.app.core.setups import Setup
    from lumichain.app.jobs.slot import running_loop
    from lumichain.app.ui import notebook

    setup = Setup.new(page, view, preset, **settings)
    notebook.load_extension()
    return notebook.NotebookExplorer(setup, running_loop(), preset)
