"""The field of a solved cluster: at points, on a map, and far away."""
