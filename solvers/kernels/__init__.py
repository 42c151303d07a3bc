"""What all compiled code shares: compiling, random numbers, the model and its scoring."""
