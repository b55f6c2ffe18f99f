"""Getting a notebook ready to show an explorer."""

import sys

import panel as pn
from bokeh.resources import Resources

# pn.extension("mathjax") collides with JupyterLab's own MathJax, and then no output renders at all. So
# Bokeh's copy, which is the one that typesets our Markdown, is loaded with the other out of its sight.
_MATHJAX = """
(function load(tries) {
  if (!window.Bokeh?.Panel) return void (tries && setTimeout(load, 100, tries - 1))
  const theirs = window.MathJax
  delete window.MathJax
  try {
    (function () { BUNDLE }).call(window)
  } finally {
    if (theirs) window.MathJax = theirs
    else delete window.MathJax
  }
})(600)
"""

_loaded_by: list[str] = []


def load_extension() -> None:
    """Put the scripts in the notebook itself, so that it works offline.

    They are several megabytes, so only the first cell that makes an explorer carries them. Running
    that cell again clears its output, and so loads them again.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return
    cell = str(shell.get_parent().get("metadata", {}).get("cellId", ""))
    if not _loaded_by or _loaded_by[0] == cell != "":
        _loaded_by[:] = [cell]
        pn.extension(inline=True)
        bundle = Resources(mode="inline", components=["bokeh-mathjax"]).js_raw[0]
        shell.display_pub.publish({"application/javascript": _MATHJAX.replace("BUNDLE", f"\n{bundle}\n")})
