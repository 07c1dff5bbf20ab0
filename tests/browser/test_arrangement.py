"""Presenting, hiding panels, turning the pages of parses, a phone, and the home page."""

import json
import re

import pytest
from playwright.sync_api import expect

from engine.classroom.lessons import every_example, lessons
from engine.views.offline import player_page
from support.browsing import enter, open_attachment, open_player, open_tab
from ui import work

PHONE = {"width": 390, "height": 844}


def open_offline(page, folder, scene):
    (folder / "player.html").write_text(player_page(json.loads(scene)), "utf-8")
    open_player(page, (folder / "player.html").as_uri())


def area(page):
    box = page.locator(".picture").first.bounding_box()
    return box["width"] * box["height"]


def test_a_presentation_fills_the_screen_and_any_panel_can_go(page, tmp_path):
    open_offline(
        page, tmp_path, work.played(every_example()["cky: Filling the triangle"].setup).scene
    )
    page.keyboard.press("f")
    expect(page.locator(".pseudocode")).to_be_hidden()
    page.keyboard.press("?")
    page.get_by_role("checkbox", name="Pseudocode").check()
    expect(page.locator(".pseudocode")).to_be_visible()
    before = area(page)
    for name in ("Pseudocode", "Rules and probabilities", "Narration"):
        page.get_by_role("checkbox", name=name).uncheck()
    expect(page.locator(".aside")).to_be_hidden()
    assert area(page) > 1.3 * before
    page.keyboard.press("Escape")
    page.keyboard.press("h")
    assert area(page) > 0.8 * 1366 * 768
    word = page.locator(".picture .word text").first
    page.wait_for_function("(text) => text.getScreenCTM().a > 1.3", arg=word.element_handle())


def test_parses_are_paged_and_their_differences_marked(page, tmp_path):
    open_offline(
        page, tmp_path, work.played(every_example()["cky: Filling the triangle"].setup).scene
    )
    open_tab(page, "Parses")
    expect(page.locator(".narration")).to_contain_text("the best of 2 parses")
    left, right = (page.locator(f".panel[aria-label={side}]") for side in ("Left", "Right"))
    expect(left.locator(".box.tone0")).to_have_text(["NP", "VP"])
    expect(left.locator(".differences")).to_contain_text("NP → NP PP [2,6]  0.3")
    expect(right.locator(".differences")).to_contain_text("VP → VP PP [1,6]  0.2")
    page.keyboard.press("]")
    expect(right.locator("option:checked")).to_contain_text("1 of 2 parses")
    expect(page.locator(".box.strong")).to_have_count(0)


def assert_fits_a_phone(page):
    box = page.locator(".picture").first.bounding_box()
    assert box["height"] >= 380 and box["x"] >= 0 and box["x"] + box["width"] <= PHONE["width"]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("lesson", ["01-agenda", "03-strategies"])
def test_a_phone_offline(page, tmp_path, lesson):
    page.set_viewport_size(PHONE)
    open_offline(page, tmp_path, work.staged(lessons()[lesson]))
    assert_fits_a_phone(page)


def test_a_phone_with_a_link_to_a_lesson(page, app):
    page.set_viewport_size(PHONE)
    open_player(page, f"{app}/Lessons?lesson=06-cky")
    assert_fits_a_phone(page)


def test_the_home_page_opens_in_the_middle_of_a_short_run(page, app):
    open_player(page, app)
    move, moves = map(int, re.findall(r"\d+", page.locator(".position").inner_text()))
    assert 0.3 * moves < move < moves < 20
    expect(page.locator(".picture .box.current").last).to_be_visible()
    expect(page.get_by_text("parsescope check")).to_be_visible()


def test_a_why_not_error_goes_with_the_sentence_that_it_was_about(page, app):
    open_attachment(page, app)
    page.get_by_text("Why not this tree?").click()
    tree = every_example()["chart: Why not this tree?"].setup.expected
    enter(page, "Expected tree", tree)
    expect(page.locator(".player")).to_contain_text("The model prefers another")
    enter(page, "Sentence", "she ate the fish")
    expect(page.locator(".picture .word")).to_have_count(4)
    expect(page.get_by_role("tab", name="Why not?")).to_have_count(0)
    expect(page.get_by_role("textbox", name="Expected tree")).to_have_value(tree)
    enter(page, "Sentence", "she ate the fish with chips")
    expect(page.locator(".player")).to_contain_text("The model prefers another")
