"""The Best-first page."""

from playwright.sync_api import expect

from support.browsing import choose, enter, layout_faults, open_player
from support.treebanks import PROJECTIVE, conllu


def test_a_state_lights_its_copies_in_the_tree(page, app):
    open_player(page, f"{app}/Best-first")
    page.get_by_label("Last step").click()
    assert layout_faults(page) == []
    choose(page, "Example", "The search blows up")
    page.get_by_role("tab", name="Side by side").click()
    page.get_by_label("Last step").click()
    assert layout_faults(page) == []
    page.get_by_role("tab", name="Side by side").click()
    page.locator("section[aria-label^='With DP'] .halo").last.click(force=True)
    lit = page.locator("section[aria-label^='Without DP'] .dot.swarm.related")
    expect(lit.nth(1)).to_be_visible()
    expect(page.locator(".player")).to_contain_text(f"Copies in the tree: {lit.count()} by the end")


def test_edit_the_costs_then_train_on_an_upload(page, app):
    open_player(page, f"{app}/Best-first")
    choose(page, "Example", "Costs by hand")
    enter(page, "Costs", "s0t | shift left right\n* | 1 -2 3")
    expect(page.get_by_test_id("stAlert").first).to_contain_text("line 2, column 7")
    enter(page, "Sentence", "Owls eat mice")
    page.get_by_text("Features, treebanks and uploads").click()
    treebank = conllu(*[PROJECTIVE] * 3).encode()
    page.locator("input[type=file]").first.set_input_files(
        {"name": "owls.conllu", "mimeType": "text/plain", "buffer": treebank}
    )
    expect(page.locator("body")).to_contain_text("eat VERB", timeout=60_000)
