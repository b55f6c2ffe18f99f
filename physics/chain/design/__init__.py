"""Choosing a chain: spectra and maps of its transfer, the search for the best, and parameter sweeps."""
