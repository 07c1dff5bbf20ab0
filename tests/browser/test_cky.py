"""The CKY page."""

from playwright.sync_api import expect

from support.browsing import choose, layout_faults, open_player


def test_passes_ghosts_and_the_tree_behind_an_estimate(page, app):
    open_player(page, f"{app}/CKY")
    page.locator(".player").evaluate("(node) => node.classList.add('old')")
    choose(page, "Example", "Iterative CKY: lowering the threshold")
    page.locator(".player:not(.old)").wait_for()
    page.get_by_label("Last step").click()
    expect(page.locator(".counters")).to_contain_text("Pass 4")
    expect(page.locator(".picture .box.is-pruned").first).to_be_visible()
    assert layout_faults(page) == []
    page.get_by_role("tab", name="Chart").click()
    page.locator(".picture .box.is-done", has_text="PP").first.click()
    page.get_by_role("tab", name="Outside tree").click()
    outside = page.get_by_role("region", name="The rest of the tree, at its best")
    expect(outside.locator(".box.strong")).to_have_text("PP 0.04")
