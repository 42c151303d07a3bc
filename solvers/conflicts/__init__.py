"""Rules that contradict each other."""
