"""CKY, and Tsuruoka and Tsujii's iterative CKY."""

from ui.page import begin
from ui.workbench import workbench

begin("CKY")
workbench("cky", ["cky", "iterative-cky"])
