"""Mounting the player. Stepping happens in the browser, with no rerun of the page."""

from hashlib import sha256

import streamlit as st

from engine.setups import Setup
from engine.views.offline import player_script, player_style

from .exports import export_dialog


def show_player(
    scene: str,
    *,
    step: int = 0,
    tab: str | None = None,
    key: str = "player",
    setup: Setup | None = None,
) -> None:
    """Play a scene, given as JSON, in what is left of the window. `setup` offers its trace."""
    component = st.components.v2.component("player", css=player_style(), js=player_script())
    identity = sha256(f"{step} {tab} {scene}".encode()).hexdigest()
    data = {"key": identity, "scene": scene, "step": step, "tab": tab}
    if place := component(key=key, data=data, on_export_change=lambda: None).get("export"):
        export_dialog(scene, place, setup)
