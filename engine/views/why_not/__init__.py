"""The “Why not?” tab and its pictures."""
