"""Text that is not a context-free grammar, but is often taken for one."""

import re

from ..errors import InputError
from .text import error_at

FEATURES = "This is a feature grammar, and Parsescope reads only context-free ones."
FEATURES_FIX = "Make each combination of features a symbol of its own, such as NP_sg."
EBNF = "This is EBNF, with repeated or optional parts."
EBNF_FIX = "Write them out as rules, such as Xs -> X Xs | ε, or quote the mark if it is a word."

_REWRITE = "Write its rules as S -> NP VP."
_OTHERS = (
    (r"^(?:import nltk|from nltk|\w+ *= *(?:nltk\.)?P?CFG)", "Python", "Keep only the rules."),
    (r"^#JSGF", "a JSGF speech grammar", _REWRITE),
    (r"^ *(?:lexer |parser )?grammar +\w+ *;", "an ANTLR grammar", _REWRITE),
    (r"^:- *\w+ *,", "a CCG lexicon", _REWRITE),
    (r"^ *\w+ *(?:<-|←)", "a parsing expression grammar (PEG)", _REWRITE),
    (r"^(?:%import |%ignore |\??start *:.*[*+?/]$)", "a Lark grammar", _REWRITE),
    (r"^ *[\w-]+ *=(?!=?>)", "EBNF or ABNF, with = for an arrow", _REWRITE),
    (r"\A\s*(?:\{\s*\"|\[\s*[\[{\"])", "JSON", _REWRITE),
)
_PROLOG = re.compile(
    r"^ *[a-z]\w*+(?:\([^\n]{0,200}?\))? *--> *(?:\[[^\]\n]*+\]|[\w()]++,).*\. *$", re.M
)
_HEAD = 20_000  # characters that are enough to tell


def name_near_miss(text: str) -> InputError | None:
    """For text that could not be read: a refusal that says what it is, if that is known."""
    for pattern, kind, fix in _OTHERS:
        if match := re.search(pattern, text[:_HEAD], re.MULTILINE):
            cause = f"This is {kind}, which Parsescope does not read."
            return error_at(text, match.start(), cause, fix)
    return None


def refuse_prolog(text: str) -> None:
    """Its arrow is one of ours, so it would be misread rather than fail."""
    if match := _PROLOG.search(text, 0, _HEAD):
        cause = "This is a Prolog definite clause grammar, which Parsescope does not read."
        raise error_at(text, match.start(), cause, "Remove the commas and brackets: s -> np vp")
