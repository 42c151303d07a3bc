"""From a grid file to stored runs."""
