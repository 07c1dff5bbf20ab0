"""Optimality proofs, checked at every step, and what goes wrong without their assumptions."""

from ui.page import begin
from ui.proofs import proofs_page

begin("Proofs")
proofs_page()
