"""A simulation in a plant's terms: its text, its pictures and its part of a page."""
