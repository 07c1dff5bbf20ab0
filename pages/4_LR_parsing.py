"""Item sets and tables, and the parsers that read them."""

from ui.page import begin
from ui.workbench import workbench

begin("LR parsing")
workbench("lr", ["lr", "glr", "pcfg-lr"])
