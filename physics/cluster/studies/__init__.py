"""What takes many solves of one cluster: a pulse in time, and ensembles of imperfect copies with their yield."""
