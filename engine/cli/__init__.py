"""The command line. Each module in `commands` is one command, with `configure` and `run`."""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import InputError
from . import commands


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a sentence did not parse or a check failed, 2 bad input."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if not given or given[0].partition("=")[0] in ("--host", "--port"):
        given.insert(0, "app")
    sys.set_int_max_str_digits(0)  # parse counts grow exponentially
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    parsed = build_parser().parse_args(given)
    try:
        status: int = parsed.run(parsed)
        return status
    except InputError as error:
        print(f"parsescope: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="parsescope",
        description="A visual debugger for parsing algorithms. With no command, it opens the app.",
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        command = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser
