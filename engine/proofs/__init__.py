"""Optimality proofs on one run: oracles, checks of the log, broken parts and counterexamples."""
