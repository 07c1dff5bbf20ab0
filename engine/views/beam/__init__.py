"""The scenes of the beam searches."""
