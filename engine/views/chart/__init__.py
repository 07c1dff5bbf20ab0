"""The scenes of the agenda parser, the CKY family and Earley."""
