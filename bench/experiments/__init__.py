"""The papers' experiments, and a search for the best order and options for each task."""
