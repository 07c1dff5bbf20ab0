"""The grammar editor, and the sentence or lattice to parse."""

from dataclasses import replace

import streamlit as st

from engine.declaration import Algorithm
from engine.formats import decode
from engine.setups import Setup

from .state import Desk


def grammar_inputs(desk: Desk, algorithm: Algorithm) -> Setup:
    setup = desk.setup
    grammar = st.text_area(
        "Grammar",
        setup.grammar,
        height=200,
        key=desk.key("grammar"),
        help="Rules such as `S -> NP VP [0.8] | VP [0.2]`. Probabilities are optional. "
        "Ctrl+Enter applies an edit.",
    )
    sentence, lattice = setup.sentence, ""
    if "lattice" in algorithm.features and st.toggle(
        "Parse a lattice", bool(setup.lattice), key=desk.key("is-lattice")
    ):
        path = "\n".join(f"{i} {i + 1} {word} 1.0" for i, word in enumerate(sentence.split()))
        lattice = st.text_area(
            "Lattice",
            setup.lattice or path,
            height=130,
            key=desk.key("lattice"),
            help="One word on each line: from, to, word, probability.",
        )
    else:
        sentence = st.text_input("Sentence", sentence, key=desk.key("sentence"))
    with st.expander("File and start symbol"):
        st.file_uploader("Grammar file", key=desk.key("file"), on_change=_open_file, args=(desk,))
        start = st.text_input("Start symbol", setup.start, key=desk.key("start"))
    return replace(setup, grammar=grammar, sentence=sentence, lattice=lattice, start=start.strip())


def _open_file(desk: Desk) -> None:
    if upload := st.session_state[desk.key("file")]:
        desk.load(replace(desk.setup, grammar=decode(upload.getvalue()), start=""))
