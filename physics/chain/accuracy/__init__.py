"""How far the dipole models are from the multipole model, and the notes that say so."""
