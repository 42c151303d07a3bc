"""Why a line is no better, and what would change that. It asks `solvers` further questions."""
