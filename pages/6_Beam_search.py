"""Beam search on copied, tree-structured and graph-structured stacks."""

from ui.model_inputs import model_inputs
from ui.page import begin
from ui.workbench import workbench

begin("Beam search")
workbench("beam", ["beam", "dp-beam"], model_inputs)
