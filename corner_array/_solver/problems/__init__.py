"""One file for each kind of problem: what it asks, and the results that it derives."""
