"""Where the files that ship with Parsescope are, in a checkout and in a wheel alike."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
GRAMMARS = ROOT / "grammars"
PLAYER = ROOT / "player"
