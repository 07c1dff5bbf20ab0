"""The agenda parser beside NLTK's, each filling the whole chart of every ATIS sentence.

NLTK's always looks a word ahead. Ours does so only when asked, and so is timed both ways.
"""

import gc
from functools import partial

import nltk

from engine import load_grammar, parse

from .common import DATA, print_table, side_by_side

_PEER = "NLTK LeftCornerChartParser"


def main() -> None:
    folder = DATA / "grammars" / "atis"
    grammar = load_grammar(folder / "atis.cfg")
    lines = (folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    sentences = [line.split(" : ")[1].split() for line in lines if line[:1].isdigit()]
    sentences = [words for words in sentences if grammar.words.issuperset(words)]
    theirs = nltk.parse.chart.LeftCornerChartParser(grammar.to_nltk())

    def times_of(words: list[str]) -> list[float]:
        ours = partial(parse, grammar, words, options={"stop": "exhaust"})
        looking = partial(ours, options={"stop": "exhaust", "lookahead": True})
        recording = partial(ours, record=10**9)
        return side_by_side([looking, ours, recording, partial(theirs.chart_parse, words)])

    gc.freeze()  # or a sweep of both grammars would be charged to whichever parser met it
    names = ["agenda, looking ahead", "agenda", "agenda, recording every event", _PEER]
    times = dict(zip(names, map(sum, zip(*map(times_of, sentences), strict=True)), strict=True))
    rows = [
        (name, f"{1000 * time / len(sentences):.1f}", f"{times[_PEER] / time:.1f}")
        for name, time in times.items()
    ]
    print_table([f"{len(sentences)} sentences", "ms each", "times as fast as NLTK"], rows)


if __name__ == "__main__":
    main()
