"""The problem: instances, the oracle and compact pegging."""
