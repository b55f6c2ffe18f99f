"""`panel serve app/main.py` runs this once for each visitor."""

import panel as pn

from lumichain.app.ui.visit import for_visitor

pn.extension("mathjax")
for_visitor().servable(title="lumichain")
