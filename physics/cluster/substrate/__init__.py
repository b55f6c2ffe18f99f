"""What a flat substrate reflects: plane waves, and spherical waves by Sommerfeld's integrals."""
