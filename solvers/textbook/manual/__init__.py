"""Best-first branch, bound and remember, for lines on which one robot type is always best."""
