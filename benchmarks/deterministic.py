"""Nederhof and McCaffery's Table 1 on the Penn sample, and how pcfg-lr's time grows.

python -m benchmarks.deterministic [berkeley] [induced] [growth]
"""

import sys
from functools import partial
from typing import Any

from engine import Grammar, load_grammar, parse, read_grammar
from engine.corpora import load_split
from engine.grammar import Sentence
from engine.grammar.induction import induce
from engine.guided.prepare import prepared
from engine.guided.table1 import MOST_WORDS, PAPER, PAPER_SENTENCES, VITERBI, summary, table1

from .common import DATA, print_table, seconds

INDUCED: dict[str, dict[str, Any]] = {
    "no sisters": {"horizontal": 0},
    "one sister": {"horizontal": 1},
    "two sisters, parents": {"horizontal": 2, "parent": True},
}


def block(title: str, grammar: Grammar, test: list[Sentence]) -> None:
    rows = list(table1(grammar, test))
    tables = prepared(grammar).tables
    size = f"{tables.size:,} nonterminals, {len(tables.binary) + len(tables.unary):,} rules"
    print(f"\n{title}: {size}, {summary(rows)[0]['sentences']} sentences\n")
    lines = []
    for line in summary(rows):
        time, failures, *_, f1 = PAPER[line["variant"]]
        ours = [f"{line[name]:.1f}" for name in ("recall", "precision", "f1", "f1_with_failures")]
        theirs = [f"{1000 * time / PAPER_SENTENCES:.0f}" if time else "", failures, f"{f1:.1f}"]
        each = f"{1000 * line['seconds'] / line['sentences']:.1f}"
        lines.append([line["variant"], each, line["failures"], *ours, *theirs])
    header = ["variant", "ms each", "fail", "R", "P", "F1", "F1, failures as misses"]
    print_table([*header, "paper: ms each", "fail", "F1"], lines)
    longest = [row for row in rows if row["words"] > MOST_WORDS - 3]
    for line in summary(row for row in longest if row["variant"] in ("k = 1", VITERBI)):
        each = f"{1000 * line['seconds'] / line['sentences']:.1f} ms each"
        print(f"{line['variant']}: {each} on the {line['sentences']} longest", flush=True)


def growth() -> None:
    """On a right-branching grammar, where the stack grows as high as the sentence is long."""
    grammar = read_grammar("S -> W S [0.5] | W [0.5]\nW -> 'w' [0.1] | 'v' [0.9]")
    variants: list[dict[str, object]] = [
        {"formulas": "quadratic"},
        {"formulas": "linear"},
        {"depth": 5},
    ]
    rows = []
    for length in (50, 100, 200, 400, 800):
        runs = [partial(parse, grammar, ["v", "w"] * (length // 2), "pcfg-lr", v) for v in variants]
        cells = [f"{1000 * seconds(r, 1):.0f} ms, {r().counters['vectors']:,}" for r in runs]
        rows.append([length, *cells])
    print_table(["words", "quadratic: time, vectors", "linear", "depth 5"], rows)


def main() -> None:
    wanted = sys.argv[1:] or ["berkeley", "induced", "growth"]
    train, test = load_split(DATA / "nltk_data")
    if "berkeley" in wanted:
        block("Berkeley, one split", load_grammar(DATA / "grammars" / "berkeley"), test)
    if "induced" in wanted:
        trees = [sentence.tree for sentence in train if sentence.tree]
        for title, settings in INDUCED.items():
            block(f"Induced, {title}", induce(trees, **settings), test)
    if "growth" in wanted:
        growth()


if __name__ == "__main__":
    main()
