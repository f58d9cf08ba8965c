"""Dipoles at the ports of any finite screen: their feeds, impedances, patterns and beam."""
