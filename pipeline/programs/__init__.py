"""An outside program as an algorithm: its files, what it is given, and what it prints."""
