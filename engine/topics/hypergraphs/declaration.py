"""The declarations of what the Hypergraphs page steps through. None is listed as a parser."""

from functools import partial
from typing import Any

from ...base.options import Option
from ...declaration import Algorithm, Teaching
from .reading import read_grammar_and_lattice, read_hypergraph
from .search import BestParse, BestPath, IsBPath, Reachable, Satisfiable, SimplyReachable

_SIMPLE = """
queue the source  @start
while a node is queued:
  v ← pop a node: it is reached  @pop
  if v is the target: report it  @goal
  for each arc with v as a tail:
    if its head is new: queue it  @cross
    else: nothing changes  @merge
"""

_REACH = """
queue the source  @start
while a node is queued:
  v ← pop a node: it is reached  @pop
  if v is the target: report it  @goal
  for each arc with v as a tail:
    if a tail is unreached: wait  @wait
    elif its head is new: queue it  @cross
    else: nothing changes  @merge
"""

_HORN = """
queue true  @start
while a proposition is queued:
  p ← pop one: it must hold  @pop
  if p is false: unsatisfiable  @goal
  for each clause with premise p:
    if a premise is unproved: wait  @wait
    elif its head is new: queue it  @cross
    else: nothing changes  @merge
"""

_KNUTH = """
queue the source with score 1  @start
while a node is queued:
  v ← pop the best: it is final  @pop
  if v is the target: report it  @goal
  for each arc with v as a tail:
    if a tail is not final: wait  @wait
    else score ← arc × its tails
      if its head is new: queue it  @cross
      else compare their scores:  @merge
        if better: relax the head  @relax
"""

_CHECK = """
no arc enters the source  @source
for each other node:
  exactly one arc enters it  @one-arc
there is no cycle  @acyclic
every arc leads to the target  @minimal
if all that holds: a B-path  @goal
"""

_STOP = Option(
    "stop",
    "goal",
    "Stop",
    "When the target is final, or when every B-reachable node is.",
    ("goal", "exhaust"),
)
_BEST_FIRST = "O(size of the graph × log of its nodes)"


def _teaching(name: str) -> Teaching:
    from . import check_view, parse_view, view

    return {
        "induced-graph": Teaching(wording=view.SCORES, view=parse_view.build_scene),
        "simple-reachability": Teaching(wording=view.SIMPLE, view=view.build_scene),
        "b-reachability": Teaching(wording=view.REACHING, view=view.build_scene),
        "horn-sat": Teaching(wording=view.CLAUSES, view=view.clauses_scene),
        "best-b-path": Teaching(wording=view.SCORES, view=view.build_scene),
        "is-b-path": Teaching(wording=check_view.CONDITIONS, view=check_view.check_scene),
    }[name]


def _declared(name: str, **parts: Any) -> Algorithm:
    shared: dict[str, Any] = {
        "paper": "Klein and Manning (2004), Parsing and Hypergraphs, section 2",
        "needs": "hypergraph",
        "bound": "each arc is visited once for each tail",
        "read": read_hypergraph,
    }
    return Algorithm(name=name, load_teaching=partial(_teaching, name), **shared | parts)


INDUCED_GRAPH = _declared(
    "induced-graph",
    title="A parse as a B-path",
    search=BestParse,
    pseudocode=_KNUTH,
    bound="O(n^(r+1)) arcs, for rules of up to r symbols",
    options=(_STOP,),
    read=read_grammar_and_lattice,
    reads_grammar=True,
)
SIMPLE_REACHABILITY = _declared(
    "simple-reachability",
    title="Simple reachability",
    search=SimplyReachable,
    pseudocode=_SIMPLE,
)
B_REACHABILITY = _declared(
    "b-reachability",
    title="B-reachability",
    search=Reachable,
    pseudocode=_REACH,
)
HORN_SAT = _declared(
    "horn-sat",
    title="Horn satisfiability",
    search=Satisfiable,
    pseudocode=_HORN,
)
BEST_B_PATH = _declared(
    "best-b-path",
    title="Best B-path (Knuth)",
    search=BestPath,
    pseudocode=_KNUTH,
    bound=_BEST_FIRST,
    options=(_STOP,),
)
IS_B_PATH = _declared(
    "is-b-path",
    title="Is it a B-path?",
    search=IsBPath,
    pseudocode=_CHECK,
)

ALGORITHMS = (INDUCED_GRAPH, SIMPLE_REACHABILITY, B_REACHABILITY, HORN_SAT, BEST_B_PATH, IS_B_PATH)
