"""Counters and time over many sentences, fitted against length."""

from ui.full_run import full_run_page
from ui.page import begin

begin("Full run")
full_run_page({})
