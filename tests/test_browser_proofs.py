"""The Proofs page."""

from playwright.sync_api import expect

from browsing import choose, layout_faults, open_player


def test_break_an_assumption_find_a_counterexample_and_jump_to_the_violation(page, app):
    open_player(page, f"{app}/Proofs")
    counters, narration = page.locator(".counters"), page.locator(".narration")
    expect(counters).to_contain_text("8 checks so far")
    choose(page, "Break an assumption", "no-right-expansion (unsound)")
    expect(counters).to_contain_text("Unsound: no-right-expansion")
    costs = page.get_by_role("textbox", name="Costs")
    own = costs.input_value()

    page.get_by_role("button", name="Find a counterexample").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("gave a wrong answer. Shrunk from")
    expect(costs).not_to_have_value(own)
    expect(page.locator(".player")).not_to_contain_text("[0,5]")
    page.get_by_label("Run on to it").click()
    expect(narration).to_contain_text("✗ Stepwise completeness")
    expect(page.locator("section[aria-label='At this step']")).to_contain_text(
        "Line 5 of the proof"
    )
    expect(page.locator("section[aria-label=Witness] .box.is-bad").last).to_contain_text("x′ =")
    position = page.locator(".position").inner_text()
    page.get_by_label("Last step").click()
    expect(narration).to_contain_text("Wrong answer")
    page.get_by_label("Run back to it").click()
    expect(page.locator(".position")).to_have_text(position)
    assert layout_faults(page) == []

    page.get_by_role("button", name="Back to the input before").click()
    expect(costs).to_have_value(own)
    open_player(page, page.url)
    expect(counters).to_contain_text("Unsound: no-right-expansion")
