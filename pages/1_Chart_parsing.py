"""Chart parsers with an agenda: Klein and Manning's, Earley's, Knuth's and A*."""

from ui.page import begin
from ui.workbench import workbench

begin("Chart parsing")
workbench("chart", ["agenda", "earley", "knuth", "astar"])
