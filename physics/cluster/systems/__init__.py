"""The coupled equations of the spheres, and the three ways to store and solve them."""
