"""The home page: what this is, where to start, and a parse that is ready to play."""

import streamlit as st

from engine.lessons import lessons
from engine.setups import examples
from ui.lessons import open_lesson
from ui.page import begin, pages
from ui.player import show_player
from ui.scenes import play

USES = (
    ("Teach parsing", "Paste a grammar and step through it with a class.", "Chart parsing"),
    ("Debug a proof", "Check each step of an optimality proof, then break it.", "Proofs"),
    ("Watch search blow up", "See how much work each merge saves.", "Chart parsing"),
)

begin("Home")
st.markdown("A visual debugger for parsing algorithms: every push, pop, merge, relax and prune.")
*columns, last = st.columns(len(USES) + 1)
for column, (use, how, page) in zip(columns, USES, strict=True):
    with column.container(border=True, gap=None):
        st.page_link(pages()[page], label=f"**{use}**", icon=":material/arrow_forward:")
        st.caption(how)
known = lessons()
if name := last.selectbox("Or start a lesson", known, None, lambda each: known[each].title):
    open_lesson(name)
show_player(play(examples("chart")[0].setup).scene)
