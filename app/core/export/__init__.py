"""Writing a view to a file. `formats` chooses the writer."""
