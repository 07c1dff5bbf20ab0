"""The scenes of LR tables, and of deterministic and generalised LR parsing."""
