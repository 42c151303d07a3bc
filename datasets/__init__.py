"""Instances: reading, writing and generating them, and the results published on them."""

from .errors import InputError
from .instance import Instance, LineDesign

__all__ = ["InputError", "Instance", "LineDesign"]
