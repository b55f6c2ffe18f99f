"""The views of the nanoshell page: each turns the settings into a sheet of plots and tables."""
