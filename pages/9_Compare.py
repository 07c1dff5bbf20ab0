"""Two algorithms or settings on one input."""

from ui.compare import compare
from ui.page import begin

begin("Compare")
compare()
