"""The tables: their columns, their cells, and the files they come in."""
