"""The chain with a beam on each end, read as a comparator or a quantiser."""
