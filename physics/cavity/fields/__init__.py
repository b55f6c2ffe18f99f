"""The field of prescribed currents in its three forms, and the power that it carries."""
