"""`panel serve app/main.py` runs this once for each visitor."""

import panel as pn

from lumichain.app.ui.visit import welcome

pn.extension("mathjax")
welcome()
