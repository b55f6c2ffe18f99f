"""Where in the spectrum a chain responds: its resonances and transparency bands, and those of its spheres."""
