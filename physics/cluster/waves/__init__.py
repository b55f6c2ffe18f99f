"""Vector spherical waves in any direction, and their translation from one sphere to another."""
