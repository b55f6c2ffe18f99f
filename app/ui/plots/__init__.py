"""The plot area: HoloViews plots that follow a sheet."""
