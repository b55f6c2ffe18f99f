"""The endless chain: its lattice sums, bands and guided waves."""
