"""The direct solver: the wave equation integrated across the guide, with nothing periodic or truncated."""
