"""Reading the files that users bring. `reader` leads from bytes through lines, blocks and columns to values."""
