"""Getting a notebook ready to show an explorer."""

import sys

import panel as pn

_loaded_by: list[str] = []


def load_extension() -> None:
    """Put Panel's scripts in the notebook itself, so that it works offline.

    They are several megabytes, so only the first cell that makes an explorer carries them. Running
    that cell again clears its output, and so loads them again.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return
    cell = str(shell.get_parent().get("metadata", {}).get("cellId", ""))
    if not _loaded_by or _loaded_by[0] == cell != "":
        _loaded_by[:] = [cell]
        pn.extension("mathjax", inline=True)
