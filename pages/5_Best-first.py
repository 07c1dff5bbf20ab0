"""Zhao, Cross and Huang's best-first shift-reduce parsing, without and with DP."""

from functools import partial

from ui.model_inputs import BEST_FIRST_VARIANTS, model_inputs
from ui.page import begin
from ui.workbench import workbench

begin("Best-first")
workbench(
    "best-first",
    ["dp-best-first", "best-first", "greedy"],
    partial(model_inputs, variants=BEST_FIRST_VARIANTS),
)
