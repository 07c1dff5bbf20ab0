"""The declarations of the parsers that Zhao, Cross and Huang compare."""

from ..declaration import Algorithm
from .greedy import Greedy
from .model import TEMPERATURE

GREEDY = Algorithm(
    name="greedy",
    title="Greedy shift-reduce parser",
    paper="Nivre (2008), Algorithms for Deterministic Incremental Dependency Parsing",
    needs="model",
    search=Greedy,
    pseudocode="""
x ← the empty stack  @start
until x is a whole tree:
  try each legal action on x  @push
  drop all but the cheapest  @prune
  x ← that one  @pop
return x  @goal
""",
    view="best_first:scene",
    bound="O(n) states",
    exact=False,
    options=(TEMPERATURE,),
)

ALGORITHMS = (GREEDY,)
