"""`auto`: our best method for each problem."""

from dataclasses import replace

from . import anneal

ALGORITHMS = (replace(anneal.ALGORITHMS[0], name="auto"),)
