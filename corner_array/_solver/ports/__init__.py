"""From the ports of a solved antenna to its results: the feed's circuit, patterns and beam."""
