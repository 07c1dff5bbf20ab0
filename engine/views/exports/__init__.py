"""Files made from a scene's JSON at one step: DOT, LaTeX and the worksheet."""
