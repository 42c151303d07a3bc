"""The station-by-station search, on which the beam and the proofs run."""
