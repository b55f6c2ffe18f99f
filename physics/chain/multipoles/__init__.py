"""The model that keeps every electric and magnetic multipole up to an order."""
