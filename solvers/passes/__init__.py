"""The station-by-station search for every layout and rule: a beam, and a proof if it drops none."""
