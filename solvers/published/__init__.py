"""The published methods for one objective. docs/methods.md gives each reading of a paper."""
