"""The fast exact solver: the DP searched with a budget, under a lower bound."""
