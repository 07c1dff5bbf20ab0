"""List the algorithms and their options."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from ...algorithms import algorithms
from ...declaration import Algorithm


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true")


def run(arguments: Namespace) -> int:
    if arguments.json:
        print(json.dumps([_describe(algorithm) for algorithm in algorithms().values()]))
        return 0
    for algorithm in algorithms().values():
        print(f"{algorithm.name}: {algorithm.title}. {algorithm.paper}.")
        for option in algorithm.options:
            default = str(option.default).lower()
            print(f"    {option.name}={'|'.join(option.choices) or default}  (default {default})")
    print("Every algorithm also takes max-items= and max-seconds=.")
    return 0


def _describe(algorithm: Algorithm) -> dict[str, Any]:
    return {
        "name": algorithm.name,
        "title": algorithm.title,
        "paper": algorithm.paper,
        "needs": algorithm.needs,
        "exact": algorithm.exact,
        "bound": algorithm.bound,
        "features": algorithm.features,
        "options": {
            o.name: {"default": o.default, "choices": o.choices or None, "help": o.help}
            for o in algorithm.all_options
        },
    }
