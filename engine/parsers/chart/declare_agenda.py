"""The declaration of Klein and Manning's parser."""

from ...declaration import Algorithm
from ...options import Option
from .agenda import AgendaParser
from .breaks import FIFO_AGENDA, LATE_RULE, LATE_WORD, SCORE_GAIN
from .growth import cubic
from .semirings import SEMIRINGS
from .strategies import SCANS, STRATEGIES

_PSEUDOCODE = """
introduce the goal's rules, if top-down  @start
for each batch of words:  @scan
  discover its word edges  @word
  while an edge is unfinished:
    e ← pop the best edge  @finish
    put e in the chart  @enter
    if e is the goal: report it  @goal
    queue each traversal that uses e  @fundamental
    introduce the rules e calls for  @introduce
    for each queued traversal t:  @explore
      if t's result is new: discover it  @discover
      else compare their scores:  @merge
        if t is better: relax the result  @relax
"""

AGENDA = Algorithm(
    name="agenda",
    title="Agenda-based chart parser",
    paper="Klein and Manning (2004), Parsing and Hypergraphs",
    needs="grammar",
    search=AgendaParser,
    pseudocode=_PSEUDOCODE,
    wording="views.chart.agenda_wording:AGENDA",
    view="views.chart.agenda:build_scene",
    proof="proofs.agenda_checks:AGENDA",
    why_not="why_not.charts:lost_by_traversals",
    breaks=(FIFO_AGENDA, SCORE_GAIN, LATE_WORD, LATE_RULE),
    growth=cubic,
    bound="O(n²) edges and O(n³) traversals",
    features=("lattice", "count", "best"),
    counters={"traversals": "Pairings of an active with a passive edge, one per result edge."},
    options=(
        Option(
            "strategy",
            "left-corner",
            "Strategy",
            "When a rule is introduced: once its first symbol is found (bottom-up), once its "
            "category is wanted (top-down), or once both hold (left-corner).",
            tuple(STRATEGIES),
        ),
        Option(
            "encoding",
            "trie",
            "Rule encoding",
            "One automaton per rule (list), one per category with shared prefixes (trie), or "
            "that trie minimised (dfsa).",
            ("list", "trie", "dfsa"),
        ),
        Option("scan", "all", "Words", "All at once, or from left to right.", tuple(SCANS)),
        Option(
            "score",
            "viterbi",
            "Semiring",
            "What is best: the most probable tree, the smallest, or any.",
            tuple(SEMIRINGS),
        ),
        Option(
            "stop",
            "goal",
            "Stop",
            "When the goal is finished, or when both agendas are empty.",
            ("goal", "exhaust"),
        ),
        Option(
            "lookahead",
            False,
            "Look ahead",
            "Skip a traversal if its result would want something that the next word cannot begin. "
            "The parses are the same.",
        ),
    ),
)

ALGORITHMS = (AGENDA,)
