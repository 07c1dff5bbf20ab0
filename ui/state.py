"""What a visitor has set up on each page. It outlives the widgets, which go when the page does."""

from dataclasses import dataclass

import streamlit as st

from engine.setups import Setup, examples


@dataclass
class Desk:
    """Widgets start from `setup` and take their keys from `key`, so `load` resets them all."""

    topic: str
    setup: Setup
    loads: int = 0

    def key(self, name: str) -> str:
        return f"{self.topic}:{self.loads}:{name}"

    def load(self, setup: Setup) -> None:
        self.setup = setup
        self.loads += 1


def desk_of(topic: str) -> Desk:
    desk: Desk = st.session_state.setdefault(f"desk:{topic}", Desk(topic, examples(topic)[0].setup))
    return desk
