"""The Proofs page."""

import sys

from playwright.sync_api import expect

from engine.base.paths import EXAMPLES
from support.browsing import (
    choose,
    enter,
    layout_faults,
    new_player,
    open_player,
    open_tab,
    serve,
    settle,
)


def test_break_an_assumption_find_a_counterexample_and_jump_to_the_violation(page, app):
    open_player(page, f"{app}/Proofs")
    counters, narration = page.locator(".counters"), page.locator(".narration")
    expect(counters).to_contain_text("✓ true so far")
    choose(page, "Break an assumption", "no-right-expansion (unsound)")
    expect(counters).to_contain_text("Unsound: no-right-expansion")
    costs = page.get_by_role("textbox", name="Costs")
    own = costs.input_value()

    page.get_by_role("button", name="Find a counterexample").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("gave a wrong answer. Shrunk from")
    expect(costs).not_to_have_value(own)
    expect(page.locator(".player")).not_to_contain_text("chips")
    page.get_by_label("Run on to it").click()
    expect(narration).to_contain_text("✗ Popped too early")
    expect(narration).to_contain_text("should be waiting")
    expect(page.locator(".player .picture .box.is-bad").last).to_be_visible()
    position = page.locator(".position").inner_text()
    page.get_by_label("Last step").click()
    expect(narration).to_contain_text("Wrong answer")
    page.get_by_label("Run back to it").click()
    expect(page.locator(".position")).to_have_text(position)
    assert layout_faults(page) == []

    open_player(page, page.url)
    expect(counters).to_contain_text("Unsound: no-right-expansion")


def test_type_an_unsound_priority_find_a_counterexample_and_follow_it_to_the_cause(page, app):
    open_player(page, f"{app}/Proofs")
    sidebar, player = page.get_by_test_id("stSidebar"), page.locator(".player")
    with new_player(page):
        choose(page, "Algorithm", "Knuth's best-first CKY")
    expect(page.get_by_placeholder("such as prefix")).to_have_count(0)
    settle(page)
    enter(page, "Your own priority", "inside / wdth")
    expect(page.get_by_role("alert").last).to_contain_text("column 10")
    enter(page, "Your own priority", "inside / width")
    expect(player).to_contain_text("pop the highest inside / width")
    settle(page)

    page.get_by_role("button", name="Find a counterexample").click()
    expect(sidebar).to_contain_text("gave a wrong answer. Shrunk from")
    expect(player).not_to_contain_text("flies")
    page.get_by_label("Run on to it").click()
    expect(page.locator(".narration")).to_contain_text("✗ Popped too early")
    player.get_by_role("tab", name="Cause").click()
    expect(player).to_contain_text("Line 4 of the proof fails")
    expect(player.locator(".picture .box.is-bad")).to_have_count(1)
    expect(player.locator(".picture .box.is-good")).to_have_count(1)
    assert layout_faults(page) == []
    open_player(page, page.url)
    expect(page.get_by_role("textbox", name="Your own priority")).to_have_value("inside / width")


def test_untick_a_feature_and_see_the_two_stacks_that_are_confused(page, app):
    open_player(page, f"{app}/Proofs")
    choose(page, "Algorithm", "Best-first search with DP")
    page.get_by_text("Your own signature").click()
    feature = page.get_by_test_id("stSidebar").get_by_text("s1t", exact=True)
    feature.click()
    page.get_by_role("tab", name="Signature").click()
    expect(page.locator(".player")).to_contain_text("It confuses the stacks")
    feature.click()
    expect(page.locator(".counters")).to_contain_text("✓ true so far")


def test_the_manuals_way_from_a_wrong_order_to_the_mended_proof(page, tmp_path):
    source = (EXAMPLES / "parsers" / "left_corner.py").read_text("utf-8")
    (file := tmp_path / "mine.py").write_text(source, "utf-8")
    sidebar, player = page.get_by_test_id("stSidebar"), page.locator(".player")
    with serve((sys.executable, "-m", "engine", "app", "--parser", str(file))) as url:
        open_player(page, f"{url}/Proofs")
        choose(page, "Algorithm", "My left-corner parser (mine.py)")
        expect(player).to_contain_text("left corner")
        settle(page)
        page.get_by_role("button", name="Find a counterexample").click()
        expect(sidebar).to_contain_text("gave a wrong answer")
        expect(player).not_to_contain_text("flies")
        page.get_by_label("Run on to it").click()
        expect(page.locator(".narration")).to_contain_text("✗ Popped too early")
        open_tab(page, "Cause")
        expect(player).to_contain_text("A part of a best derivation ranks no later than the whole")
        assert layout_faults(page) == []

        enter(page, "Your own priority", "inside")
        expect(page.locator(".counters")).to_contain_text("✓ true so far")
        expect(sidebar).not_to_contain_text("gave a wrong answer")
        enter(page, "Your own priority", "")
        expect(page.locator(".counters")).not_to_contain_text("✓")
        file.write_text(source.replace(" - 2 * (item.end - item.start)", ""), "utf-8")
        expect(page.locator(".counters")).to_contain_text("✓ true so far")
        expect(sidebar).not_to_contain_text("gave a wrong answer")
