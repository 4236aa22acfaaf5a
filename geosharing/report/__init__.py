"""Maps, plots and the HTML report, drawn from a Result."""
