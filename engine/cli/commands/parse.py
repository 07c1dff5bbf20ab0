"""Parse sentences or a lattice."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ...errors import InputError
from ...formats import decode, load_lattice, write_text
from ...formats.sentences import load_sentences
from ...grammar import Lattice, Sentence
from ...run import Run, parse
from ..arguments import add_options, options_from, positive
from ..grammar_input import add_grammar_settings, grammar_from
from ..report import describe


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("-a", "--algorithm", default="agenda", help="see `parsescope algorithms`")
    parser.add_argument("-g", "--grammar", required=True, help="a grammar file")
    given = parser.add_mutually_exclusive_group()
    given.add_argument("sentence", nargs="?", help="in quotes; default: lines of standard input")
    given.add_argument("--input", metavar="FILE", help="a sentence per line, or a treebank")
    given.add_argument("--lattice", metavar="FILE", help="a word lattice")
    add_grammar_settings(parser)
    add_options(parser)
    parser.add_argument("--count", action="store_true", help="count the parses")
    parser.add_argument("--best", type=positive, default=0, metavar="K", help="the K best trees")
    parser.add_argument("--json", action="store_true", help="one object per sentence and line")
    parser.add_argument("--trace", metavar="FILE", help="save the event log as JSON")
    parser.add_argument("--html", metavar="FILE", help="save the player as one offline file")


def run(arguments: Namespace) -> int:
    source, options = grammar_from(arguments), options_from(arguments)
    inputs = _inputs(arguments)
    record = bool(arguments.trace or arguments.html)
    if record and len(inputs) > 1:
        cause = f"--trace and --html save one run, but the input has {len(inputs)} sentences."
        raise InputError(cause, fix="Give one sentence.")
    status = 0
    warned: set[str] = set()
    for given in inputs:
        done = parse(
            source,
            given,
            arguments.algorithm,
            options,
            count=arguments.count,
            best=arguments.best,
            record=record,
        )
        print(json.dumps(done.to_json()) if arguments.json else describe(done), flush=True)
        for warning in () if arguments.json else done.warnings:
            if warning not in warned:
                warned.add(warning)
                print(f"warning: {warning}", file=sys.stderr)
        if record:
            _save(done, arguments)
        status |= done.status != "parsed"
    return status


def _inputs(arguments: Namespace) -> Sequence[str | Sentence | Lattice]:
    if arguments.lattice:
        return [load_lattice(arguments.lattice)]
    if arguments.sentence is not None:
        return [arguments.sentence]
    found: Sequence[str | Sentence] = []
    if arguments.input:
        found = load_sentences(arguments.input)
    elif not sys.stdin.isatty():
        found = [line for line in decode(sys.stdin.buffer.read()).splitlines() if line.strip()]
    if not found:
        fix = "Give a sentence in quotes, --input FILE or --lattice FILE."
        raise InputError("There is nothing to parse.", fix=fix, source=arguments.input or "")
    return found


def _save(done: Run, arguments: Namespace) -> None:
    from ...views import scene_of
    from ...views.offline import compact, player_page
    from ...views.saved import saved_trace

    saved = saved_trace(done, scene_of(done))
    if arguments.trace:
        write_text(arguments.trace, compact(saved))
    if arguments.html:
        write_text(arguments.html, player_page(saved["scene"]))
