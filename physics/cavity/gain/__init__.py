"""The gain of the tube: with assumed currents, with solved ones, and on the endless helix."""
