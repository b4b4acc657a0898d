"""`olmp benchmark`. docs/benchmark.md has the method and the figures."""

PARTS = ("start", "proofs", "anytime", "frontier", "reference", "scaling", "reader", "sweep")
