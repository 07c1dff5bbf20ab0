"""Every view of the bundled examples and lessons, and of other material, is fit to show."""

import json
import os
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine.algorithms import built_in
from engine.classroom.lessons import every_example, lessons
from engine.setups import Setup, labels
from engine.views import scene_of
from engine.views.comparison import comparison
from support.browsing import ROOT
from support.layout_audit import Auditor, unfit
from ui import work

EXAMPLES = {name: example.setup for name, example in every_example().items()}
COMPARABLE = [name for name, setup in EXAMPLES.items() if not setup.view and not setup.expected]
MATERIAL = Path(os.environ.get("PARSESCOPE_MATERIAL", ROOT.parent / "shared" / "own-material"))
BLOCK = "{ int id ; while ( id < num ) if ( id ) id = id + num * id ; else { } }"
GRAMMAR_INPUTS = {
    "short": ("english.pcfg", "reserve the train through Lisbon"),
    "long": ("english.pcfg", "can we reserve a ticket on the late night train to Edinburgh"),
    "block": ("blocks.cfg", BLOCK),
    "syntax error": ("blocks.cfg", BLOCK.replace("* id ;", "* id")),
}
OWN = [
    (name, given)
    for name, algorithm in built_in().items()
    for given in {"grammar": GRAMMAR_INPUTS, "model": ["treebank"]}.get(algorithm.needs, ())
]


@pytest.fixture(scope="module")
def auditor(browser):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    yield Auditor(page)
    context.close()
    assert not errors


@lru_cache(maxsize=1)
def example_scene(name):
    setup = EXAMPLES[name]
    return scene_of(work.bounded(setup).run(work.MAX_EVENTS), setup.view, setup.expected)


@lru_cache(maxsize=1)
def lesson_scene(name):
    return json.loads(work.staged(lessons()[name]))


def cases(names, places):
    return [
        pytest.param(name, place, marks=pytest.mark.xdist_group(f"show-{number % 4}"))
        for number, name in enumerate(names)
        for place in places
        if place != "compare" or name in COMPARABLE
    ]


@pytest.mark.parametrize(
    ("name", "place"), cases(EXAMPLES, ["page", "presented", "small", "compare"])
)
def test_an_example(auditor, name, place):
    scene = example_scene(name)
    if place == "compare":
        both = comparison([scene, scene], labels(EXAMPLES[name], EXAMPLES[name]))
        faults = auditor.faults_compared(both, [scene.end // 2, scene.end])
        assert [fault for fault in faults if not fault[2].startswith("pans")] == []
        return
    played = scene.to_json()
    auditor.page.set_viewport_size({"width": 1024 if place == "small" else 1366, "height": 768})
    faults = auditor.faults(
        played, [scene.end] if place == "small" else None, presenting=place != "page"
    )
    auditor.page.set_viewport_size({"width": 1366, "height": 768})
    assert unfit(faults, played) == []


def test_runs_too_large_to_show_together_take_turns(auditor):
    small = EXAMPLES["chart: A unary cycle"]
    wide = replace(EXAMPLES["chart: Earley by hand"], sentence="n + n * n")
    scenes = [scene_of(setup.run()) for setup in (wide, wide)]
    auditor.load(comparison(scenes, ["one", "two"]))
    for button, titles in [(None, ["Left: one"]), ("Right", ["Right: two"])]:
        if button:
            auditor.page.get_by_role("button", name=button, exact=True).click()
        assert auditor.look("Side by side", 20) == []
        expect(auditor.page.locator(".panel:has(.nested):visible > h3")).to_have_text(titles)
    auditor.page.get_by_role("button", name="Both").click()
    assert sum(fault.startswith("crops") for fault in auditor.look("Side by side", 20)) == 1
    expect(auditor.page.locator(".nested:visible")).to_have_count(2)
    auditor.load(comparison([scene_of(small.run())] * 2, ["one", "two"]))
    expect(auditor.page.locator(".nested:visible")).to_have_count(2)


def test_the_grid_of_a_long_glr_stack_leads_its_links_round_the_vertices(auditor):
    sums = Setup("glr", "E -> E '+' E | 'a'", " + ".join("a" * 12))
    scene = scene_of(sums.run()).to_json()
    faults = auditor.faults(scene | {"tabs": scene["tabs"][:1]})
    assert [fault for fault in faults if not fault[2].startswith(("crops", "pans"))] == []


def test_a_large_picture_has_its_key_before_any_step(auditor):
    auditor.load(example_scene("best-first: The search blows up").to_json())
    auditor.page.get_by_role("tab", name="Side by side").click()
    expect(auditor.page.get_by_text("a copy, which DP merges")).to_be_visible()


def test_a_scene_opens_with_at_most_three_tabs(auditor):
    auditor.load(example_scene("proofs: Break: a score can rise").to_json())
    expect(auditor.page.get_by_role("tab")).to_have_count(3)
    auditor.page.get_by_role("button", name="More…").click()
    assert auditor.page.get_by_role("tab").count() > 3


@pytest.mark.parametrize(("name", "place"), cases(lessons(), ["page", "presented"]))
def test_a_lesson_at_each_stop(auditor, name, place):
    faults = auditor.faults_at_stops(lesson_scene(name), place == "presented")
    assert faults == []


@pytest.mark.parametrize(("algorithm", "given"), OWN)
def test_a_lectures_own_material(auditor, algorithm, given):
    """It was not chosen to fit, so a picture may crop, as long as it follows the step."""
    if not MATERIAL.is_dir():
        pytest.skip(f"no lecture material at {MATERIAL}: set PARSESCOPE_MATERIAL")
    setup = Setup(algorithm, options={"max-items": 1_000})
    if given == "treebank":
        rows = [line.split("\t") for line in (MATERIAL / "train.conllu").read_text().splitlines()]
        setup = replace(setup, sentence=" ".join(row[1] for row in rows if row[0].isdigit()))
    else:
        file, sentence = GRAMMAR_INPUTS[given]
        setup = replace(setup, grammar=(MATERIAL / file).read_text("utf-8"), sentence=sentence)
    faults = auditor.faults(json.loads(work.played(setup).scene))
    assert [fault for fault in faults if not fault[2].startswith(("crops", "pans"))] == []


def test_a_way_to_keep_stacks_is_drawn_only_while_it_saves_cells(auditor):
    scene = example_scene("beam: One beam, kept three ways")
    auditor.load(scene.to_json(), presenting=True)
    for move, count in [(2, 1), (7, 2), (11, 3), (2, 1)]:
        assert auditor.look("Three stacks", scene.moves[move - 1].end) == []
        expect(auditor.page.locator(".stage .panel:visible")).to_have_count(count)


def test_the_key_to_a_made_up_symbol_waits_for_that_symbol(auditor):
    scene = example_scene("cky: Long and unary rules")
    auditor.load(scene.to_json())
    for step, count in [(1, 0), (scene.end, 1)]:
        auditor.look("Chart", step)
        entry = auditor.page.locator(".key li:visible", has_text="the start of VP → V NP PP")
        expect(entry).to_have_count(count)
