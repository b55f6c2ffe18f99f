"""The views of the cavity page: each turns the settings into a sheet of plots and tables."""
