"""Arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ..errors import InputError


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--option", action="append", default=[], metavar="NAME=VALUE", help="may be repeated"
    )


def options_from(arguments: Namespace) -> dict[str, str]:
    options = {}
    for given in arguments.option:
        name, equals, value = given.partition("=")
        if not equals:
            raise InputError(f"The option “{given}” has no value.", fix=f"Write -o {given}=VALUE.")
        options[name.strip()] = value
    return options


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"“{text}” is not a whole number from 1 up")
    return int(text)
