"""Guided runs with notes and questions, and saved traces."""

from ui.lessons import lessons_page
from ui.page import begin

begin("Lessons")
lessons_page()
