"""Reading a grid file into an experiment."""

from .reading import read_grid

__all__ = ["read_grid"]
