"""The benchmark formats and our own document format, each read and written in one file."""
