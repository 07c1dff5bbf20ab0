"""The Beam search page."""

import pytest
from playwright.sync_api import expect

from engine import parse
from engine.training.library import load_model
from engine.views import scene_of
from support.browsing import choose, layout_faults, open_player
from support.layout_audit import Auditor

COPIED, TSS, GSS = (f"section[aria-label^={title}]" for title in ("Copied", "Tree", "Graph"))


def test_the_page_opens_where_the_three_differ_and_a_click_lights_a_stack(page, app):
    open_player(page, f"{app}/Beam_search?tab=GSS")
    for panel, cells in ((COPIED, 18), (TSS, 12), (GSS, 8)):
        expect(page.locator(f"{panel} .box")).to_have_count(cells)
    page.locator(f"{TSS} .box.current").first.click()
    for panel in (TSS, GSS):
        expect(page.locator(f"{panel} .box.related", has_text="ate raw fish")).to_have_count(1)
    expect(page.locator(f"{COPIED} .box.related", has_text="said")).to_have_count(3)
    assert layout_faults(page) == []


def test_run_to_where_the_gold_tree_falls_off(page, app):
    open_player(page, f"{app}/Beam_search")
    choose(page, "Example", "The gold tree falls off")
    expect(page.get_by_label("What to run to")).to_have_value("mark:gold lost")
    page.get_by_label("Run on to it").click()
    expect(page.locator(".narration")).to_contain_text("No stack that could become the right tree")
    ranking = page.locator("section[aria-label^=Candidates]")
    expect(ranking.locator(".box.current")).to_have_count(2)
    expect(ranking.locator(".label.is-done", has_text="★")).to_have_count(0)
    expect(ranking.locator(".label.is-pruned", has_text="3 ★")).to_be_visible()
    assert layout_faults(page) == []


@pytest.mark.parametrize(("name", "width"), [("beam", 4), ("beam", 8), ("dp-beam", 8)])
def test_the_three_stacks_fit_one_screen_all_through_a_run(page, name, width):
    sentence = "The night train that we wanted leaves before dawn"
    run = parse(load_model("bundled:tags"), sentence, name, {"width": width}, record=True)
    scene = scene_of(run).to_json()
    scene["tabs"] = scene["tabs"][:2]
    assert Auditor(page).faults(scene, range(1, len(run.events), len(run.events) // 20)) == []
