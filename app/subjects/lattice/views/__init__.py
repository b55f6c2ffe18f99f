"""The views of the stacks page: each turns the settings into a sheet of plots and tables."""
