"""The views of the waveguide page: each turns the settings into a sheet of plots and tables."""
