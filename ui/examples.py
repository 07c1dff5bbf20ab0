"""The menu of examples, which names one only while its input is on the desk."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from engine.setups import Example, Setup

from .menus import following_menu
from .messages import plain
from .state import Desk


@contextmanager
def example_picker(desk: Desk, known: Mapping[str, Example]) -> Iterator[None]:
    """It stands above the inputs in the block, and is drawn once they have been read."""
    place = st.container()
    try:
        yield
    finally:
        with place:
            _menu(desk, known)


def _menu(desk: Desk, known: Mapping[str, Example]) -> None:
    setup, shown = desk.setup, st.session_state.get(desk.key("example"))

    def load(chosen: str) -> None:
        desk.load(known[chosen].setup)
        st.session_state[desk.key("example")] = chosen

    def likeness(title: str) -> tuple[bool, ...]:
        own = known[title].setup
        return own == setup, title == shown, _method(own) == _method(setup)

    fitting = [title for title, each in known.items() if _input(each.setup) == _input(setup)]
    title = max(fitting, key=likeness, default=None)
    st.session_state[desk.key("example")] = title
    following_menu(desk, "Example", list(known), title, load, "Your own input")
    if title and known[title].note and _method(known[title].setup) == _method(setup):
        st.caption(plain(known[title].note))


def _input(setup: Setup) -> list[list[str]]:
    return [text.split() for text in (setup.grammar, setup.costs, setup.lattice or setup.sentence)]


def _method(setup: Setup) -> tuple[str, str]:
    return setup.algorithm, setup.broken
