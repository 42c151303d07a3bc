"""Reading the cells as a `Plan` says, or refusing those that do not fit it."""
