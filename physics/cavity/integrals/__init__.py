"""The Green's functions and quadratures that the fields and the gains share."""
