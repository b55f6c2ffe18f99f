"""The light around a solved chain, close by and far away."""
