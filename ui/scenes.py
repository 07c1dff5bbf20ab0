"""From a setup to its scene, within budgets that keep a page responsive."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from engine.setups import Setup
from engine.views import scene_of
from engine.views.offline import compact

MAX_EVENTS = 50_000
_BUDGETS = {"max-items": 300_000, "max-seconds": 10.0}


class Played(NamedTuple):
    scene: str  # as JSON
    problem: str  # why there is no parse
    warnings: list[str]


@st.cache_data(max_entries=32, show_spinner="Parsing…")
def play(setup: Setup) -> Played:
    run = replace(setup, options={**setup.options, **_BUDGETS}).run(MAX_EVENTS)
    problem = "" if run.status == "parsed" else run.message
    return Played(compact(scene_of(run, setup.view).to_json()), problem, run.warnings)
