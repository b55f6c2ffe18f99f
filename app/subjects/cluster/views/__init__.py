"""The views of the real chains page: each turns the settings into a sheet of plots and tables."""
