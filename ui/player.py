"""Mounting the player. Stepping happens in the browser, with no rerun of the page."""

from hashlib import sha256

import streamlit as st

from engine.views.offline import player_script, player_style


def show_player(scene: str, *, step: int = 0, tab: str | None = None, key: str = "player") -> None:
    """Play a scene, given as JSON, in what is left of the window."""
    component = st.components.v2.component("player", css=player_style(), js=player_script())
    identity = sha256(f"{step} {tab} {scene}".encode()).hexdigest()
    component(key=key, data={"key": identity, "scene": scene, "step": step, "tab": tab})
