"""The agenda parser beside NLTK's, each filling the whole chart of every ATIS sentence."""

import nltk

from engine import load_grammar, parse

from .common import DATA, print_table, seconds


def main() -> None:
    folder = DATA / "grammars" / "atis"
    grammar = load_grammar(folder / "atis.cfg")
    lines = (folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    sentences = [line.split(" : ")[1].split() for line in lines if line[:1].isdigit()]
    sentences = [words for words in sentences if grammar.words.issuperset(words)]
    theirs = nltk.parse.chart.LeftCornerChartParser(grammar.to_nltk())

    def ours(record: int) -> None:
        for words in sentences:
            parse(grammar, words, options={"stop": "exhaust"}, record=record)

    def peer() -> None:
        for words in sentences:
            theirs.chart_parse(words)

    times = {
        "agenda": seconds(lambda: ours(0)),
        "agenda, recording every event": seconds(lambda: ours(10**9)),
        "NLTK LeftCornerChartParser": seconds(peer, 1),
    }
    rows = [
        (name, f"{1000 * time / len(sentences):.1f}", f"{time / times['agenda']:.1f}")
        for name, time in times.items()
    ]
    print_table([f"{len(sentences)} sentences", "ms each", "× agenda"], rows)


if __name__ == "__main__":
    main()
