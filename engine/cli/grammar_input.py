"""How a command takes a grammar."""

from argparse import ArgumentParser, Namespace

from ..formats import load_grammar
from ..grammar import Grammar


def add_grammar_settings(parser: ArgumentParser) -> None:
    parser.add_argument("--start", metavar="SYMBOL", help="the start symbol")


def grammar_from(arguments: Namespace) -> Grammar:
    return load_grammar(arguments.grammar, start=arguments.start)
