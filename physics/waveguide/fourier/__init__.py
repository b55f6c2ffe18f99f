"""The published Fourier method: its eigenproblem, and the choice and stability of its grid."""
