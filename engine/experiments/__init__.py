"""Many runs at once: their rows, how they grow with length, and the papers' experiments."""
