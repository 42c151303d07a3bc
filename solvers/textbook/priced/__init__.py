"""Searches of whole station loads under task prices, and the bound that prices give."""
