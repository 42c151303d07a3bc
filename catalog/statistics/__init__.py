"""Which contender is better, by how much, and how sure that is.

Samples (from `stored` or `outside`) are split by `grouping` and turned by `analysis` into a
`Comparison`, from which `verdict`, `tabulate` and the report take all that they say.
"""

from .comparing import compare, compare_file
from .comparison import Comparison

__all__ = ["Comparison", "compare", "compare_file"]
