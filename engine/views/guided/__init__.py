"""The scenes of the PCFG-guided parser."""
