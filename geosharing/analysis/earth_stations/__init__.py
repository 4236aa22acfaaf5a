"""The link from a geostationary satellite down to an earth station."""
