"""Guessing what the sheets, columns and rows of a file are. The result is a `Plan`."""
