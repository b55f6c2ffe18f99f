"""What any arrangement of spheres needs: Mie coefficients, vector waves, their translation, and end beams."""
