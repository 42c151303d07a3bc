"""A station as the searches see it: how long it takes, what it may hold and what it costs."""
