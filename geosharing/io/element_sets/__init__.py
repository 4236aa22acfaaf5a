"""Element sets for SGP4: TLE and OMM."""
