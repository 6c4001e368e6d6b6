"""Speed and memory against peers, and the papers' experiments."""
