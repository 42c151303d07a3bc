"""Instances: reading, writing and generating them, and the results published on them."""

from .errors import InputError
from .generator import generate
from .instance import Instance, LineDesign
from .sources import load
from .writing import save

__all__ = ["InputError", "Instance", "LineDesign", "generate", "load", "save"]
