"""Klein and Manning's agenda-based chart parser."""

from ui.page import begin
from ui.workbench import workbench

begin("Chart parsing")
workbench("chart", ["agenda"])
