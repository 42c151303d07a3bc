"""What the members of the one search share: the best lines so far, and the loop of turns."""
