"""The home page: what this is, where to start, and a parse that is ready to play."""

import streamlit as st

from engine.setups import examples
from ui.page import begin, pages
from ui.player import show_player
from ui.scenes import play

USES = (
    ("Teach parsing", "Paste a grammar and step through it with a class.", "Chart parsing"),
    ("Debug a proof", "Follow each edge's score until it is final.", "Chart parsing"),
    ("Watch search blow up", "See how much work each merge saves.", "Chart parsing"),
)

begin("Home")
st.markdown("A visual debugger for parsing algorithms: every push, pop, merge, relax and prune.")
for column, (use, how, page) in zip(st.columns(len(USES)), USES, strict=True):
    with column.container(border=True, gap=None):
        st.page_link(pages()[page], label=f"**{use}**", icon=":material/arrow_forward:")
        st.caption(how)
show_player(play(examples("chart")[0].setup).scene)
