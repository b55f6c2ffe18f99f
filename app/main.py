"""`panel serve app/main.py` runs this once for each visitor."""

from lumichain.app.ui.visit import welcome

welcome()
