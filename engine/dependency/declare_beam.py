"""The declarations of the beam parsers."""

from ..declaration import Algorithm, Option
from .beam import BeamSearch
from .model import TEMPERATURE

WIDTH = Option("width", 8, "Width", "How many hypotheses survive each step.", least=1, most=100_000)

BEAM = Algorithm(
    name="beam",
    title="Beam search",
    paper="Goldberg, Zhao and Huang (2013), Efficient Implementation of Beam-Search Incremental "
    "Parsers",
    needs="model",
    search=BeamSearch,
    pseudocode="""
beam ← {the empty stack}  @start
repeat 2n − 1 times:
  for each x in beam:  @pop
    extend x by each legal action  @push
  drop all but the k best  @prune
  beam ← those k  @step
return the best of beam  @goal
""",
    view="beam:scene",
    bound="O(kn) time on a tree-structured stack, O(kn²) with copying",
    exact=False,
    options=(
        WIDTH,
        Option(
            "stack",
            "tss",
            "Stack",
            "States share a tree-structured stack, or each copies its parent's arrays.",
            ("tss", "copy"),
        ),
        Option("lazy", False, "Lazy expansion", "Make only the transitions that will survive."),
        Option("share", False, "Feature sharing", "Reuse the scores of states that look alike."),
        TEMPERATURE,
    ),
    counters={
        "cells_copied": "Cells of stacks and arrays copied from one state to the next.",
        "transitions": "States built by applying an action.",
        "scorings": "States whose actions had to be scored.",
        "cache_hits": "Scores found under a signature, for a whole state or a part of one.",
        "features": "Features extracted and looked up.",
    },
)

ALGORITHMS = (BEAM,)
