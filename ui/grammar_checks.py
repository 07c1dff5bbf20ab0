"""Diagnostics under the grammar editor, one-click normalising, and sample sentences."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from engine import Grammar, InputError, read_grammar
from engine.formats.grammars import normalised_text
from engine.formats.sentences import read_sentence
from engine.grammar.diagnostics import Finding, diagnose
from engine.grammar.fitting import fit_sentence
from engine.grammar.samples import sample_sentences
from engine.setups import Setup
from engine.wording import plural

from .messages import plain
from .state import Desk

_SHOWN = 2  # findings in view; the rest are a click away


class Checked(NamedTuple):
    summary: str
    start: str = ""  # empty if the grammar cannot be read
    findings: tuple[Finding, ...] = ()
    samples: tuple[str, ...] = ()


@st.cache_resource(max_entries=4, show_spinner=False)
def _grammar(text: str, start: str) -> Grammar:
    return read_grammar(text, start=start or None)


@st.cache_data(max_entries=32, show_spinner=False)
def checks(text: str, start: str) -> Checked:
    try:
        grammar = _grammar(text, start)
    except InputError as error:
        return Checked(f"Line {error.line} cannot be read." if error.line else "It cannot be read.")
    diagnosis = diagnose(grammar)
    findings = sorted(diagnosis.findings, key=lambda finding: finding.kind != "sums")
    samples = tuple(sample_sentences(grammar))
    return Checked(diagnosis.summary, grammar.start, tuple(findings), samples)


def show_checks(desk: Desk, checked: Checked) -> None:
    icon = ":green[:material/check:]" if checked.start else ":red[:material/error:]"
    lines = [f"{icon} {plain(checked.summary)}", *map(_line, checked.findings[:_SHOWN])]
    with st.container(key="grammar-checks", gap="xsmall"):
        st.caption("  \n".join(lines))
        rest = checked.findings[_SHOWN:]
        rescale = any(finding.kind == "sums" for finding in checked.findings)
        if not rest and not rescale:
            return
        with st.container(horizontal=True, gap="xsmall"):
            if rescale:
                st.button("Normalise", key=desk.key("normalise"), on_click=_normalise, args=(desk,))
            if rest:
                with st.popover(plural(len(rest), "more finding")):
                    st.markdown("  \n".join(map(_line, rest)))


def show_reading(text: str, start: str, sentence: str) -> None:
    """What was done to the sentence to fit the grammar, right under it."""
    try:
        notes = fit_sentence(_grammar(text, start), read_sentence(sentence)).notes
    except InputError:
        return  # the page shows it
    if notes:
        st.caption(f":blue[:material/info:] {plain(' '.join(notes))}")


def show_samples(desk: Desk, checked: Checked) -> None:
    def use(sentence: str) -> None:
        desk.load(replace(as_typed(desk), sentence=sentence))

    with (
        st.popover("Try", disabled=not checked.samples, key=desk.key("samples")),
        st.container(gap=None),
    ):
        st.caption("Sentences from this grammar")
        for number, sentence in enumerate(checked.samples):
            key = desk.key(f"sample:{number}")
            st.button(plain(sentence[:200]), key, on_click=use, args=(sentence,), type="tertiary")


def as_typed(desk: Desk) -> Setup:
    """The setup with the latest edits, which a callback sees before the page has run again."""
    names = ("grammar", "sentence", "start", *(["lattice"] if desk.setup.lattice else []))
    typed = {
        name: st.session_state.get(desk.key(name), getattr(desk.setup, name)) for name in names
    }
    return replace(desk.setup, **typed)


def _line(finding: Finding) -> str:
    return f":orange[:material/warning:] {plain(finding.text)}"


def _normalise(desk: Desk) -> None:
    setup = as_typed(desk)
    try:
        desk.load(replace(setup, grammar=normalised_text(setup.grammar)))
    except InputError:
        return  # an edit made with the click broke the grammar, and the page shows where
