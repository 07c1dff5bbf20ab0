"""The scenes of searches of B-graphs."""
