"""The fast exact solver: branch and bound over the DP's subproblems, with memoisation."""
