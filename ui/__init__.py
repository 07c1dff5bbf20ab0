"""What the pages share: the frame, the inputs, and mounting the player."""
