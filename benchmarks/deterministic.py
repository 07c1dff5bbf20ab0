"""Nederhof and McCaffery's Table 1 on the Penn sample, and how pcfg-lr's time grows.

python -m benchmarks.deterministic [berkeley] [growth] [induced]

`induced` takes four minutes, so it runs only if it is named.
"""

import sys
from functools import partial

from engine import Grammar, load_grammar, parse, read_grammar
from engine.experiments.papers.deterministic_rows import MOST_WORDS, VITERBI, summary
from engine.experiments.papers.report import as_markdown
from engine.experiments.papers.running import run_experiment
from engine.experiments.papers.study import Treebank

from .common import DATA, print_table, seconds


def blocks(grammar: tuple[str, Grammar] | None = None) -> None:
    """On every test sentence of up to 40 words; with no grammar, for each induced one."""
    treebank = Treebank(DATA / "nltk_data")
    findings = run_experiment("deterministic", treebank, limit=sys.maxsize, grammar=grammar)
    for section in findings.sections:
        print(f"\n{section.title}: {section.method}\n\n{as_markdown(section.tables[0])}\n")
        rows = [row for row in findings.rows if row["part"] == section.title]
        for line in summary(row for row in rows if row["words"] > MOST_WORDS - 3):
            if line["variant"] in ("k = 1", VITERBI):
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
    for length in (100, 200, 400, 800):
        runs = [partial(parse, grammar, ["v", "w"] * (length // 2), "pcfg-lr", v) for v in variants]
        cells = [f"{r().counters['vectors']:,}, {1000 * seconds(r, 1):.0f} ms" for r in runs]
        rows.append([length, *cells])
    print_table(["words", "quadratic: vectors, time", "linear", "depth 5"], rows)


def main() -> None:
    wanted = sys.argv[1:] or ["berkeley", "growth"]
    if "berkeley" in wanted:
        blocks(("Berkeley", load_grammar(DATA / "grammars" / "berkeley")))
    if "growth" in wanted:
        growth()
    if "induced" in wanted:
        blocks()


if __name__ == "__main__":
    main()
