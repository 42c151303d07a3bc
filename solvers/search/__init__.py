"""Our own methods for one objective, and the CP-SAT peer."""
