"""The three models that keep one electric dipole a sphere: nearest neighbours, first order, and all."""
