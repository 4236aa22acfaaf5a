"""One module per study, each with `run(options) -> Result`."""
