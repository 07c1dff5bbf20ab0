"""The scenes of greedy and best-first dependency parsing."""
