"""Tables from papers, which a user adds to a catalog to set beside its runs."""
