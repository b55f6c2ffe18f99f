"""How far a result can be trusted: the choice of the order, error estimates and notes."""
