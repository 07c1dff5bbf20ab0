"""A proof, laid over any run's own scene."""
