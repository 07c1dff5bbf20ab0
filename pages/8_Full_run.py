"""Counters and time over many sentences, fitted against length, and the papers' experiments."""

import streamlit as st

from ui.experiments import experiments_page
from ui.full_run import full_run_page
from ui.page import begin

MODES = {"runs": "Your own runs", "papers": "The papers"}

begin("Full run")
st.session_state.setdefault(
    "full-run-mode", "papers" if "experiment" in st.query_params else "runs"
)
mode = st.sidebar.segmented_control(
    "What to run",
    MODES,
    format_func=MODES.__getitem__,
    key="full-run-mode",
    required=True,
    label_visibility="collapsed",
    width="stretch",
)
if mode == "papers":
    experiments_page({})
else:
    full_run_page({"experiment": "", "experiment-job": ""})
