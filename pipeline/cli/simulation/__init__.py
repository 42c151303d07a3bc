"""The command `simulate`, and its options that `solve` shares."""
