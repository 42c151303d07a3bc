"""Whole experiments in a catalog: listing, renaming, removing, merging and extracting them."""
