"""The views of the sphere chain page: each turns the settings into a sheet of plots and tables."""
