"""The blow-up view: its copies, its argument, and its figures past the budget."""

from collections import Counter
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from engine import parse
from engine.base.wording import byte_size, duration, rough_count
from engine.models.cost_table import random_case
from engine.models.transitions import Path
from engine.setups import examples
from engine.topics.best_first import blow_up as bounds
from engine.topics.best_first import race as growth
from engine.topics.best_first.race import Race
from engine.views import scene_of
from support.scenes import check
from ui import work

EXAMPLES = {example.title: example.setup for example in examples("best-first")}
SMALL = EXAMPLES["Solved again and again"]


def headlines(scene):
    pictures = [
        panel.frames[-1]
        for panel in next(t for t in scene.tabs if t.title == "Side by side").panels
    ]
    return [s.timeline[-1][2] for p in pictures for s in p.shapes if s.style == "headline"]


def test_the_small_case_opens_on_one_problem_solved_a_third_time():
    scene = scene_of(SMALL.run(), SMALL.view)
    move = scene.move_at(scene.opens[0])
    assert move.verb == "repeat" and "have now been tried 3 times" in move.says
    copies = [*move.used, *move.made]
    assert len({tuple(path.actions()) for path in copies}) == 3
    assert len({(x.config[:2], x.config.top.head, x.config.below.top.head) for x in copies}) == 1


def test_a_move_lights_only_its_own_side():
    scene = scene_of(SMALL.run(), SMALL.view)
    pictures = [panel.frames[0] for panel in scene.tabs[1].panels[:2]]
    headings = [next(s for s in p.shapes if s.style == "current") for p in pictures]
    for move in scene.moves[2:-1]:
        sides = [move.coming.startswith(side) for side in ("without DP", "with DP")]
        states = [[c[1] for c in each.timeline if c[0] <= move.end][-1] for each in headings]
        assert [state != "hidden" for state in states] == sides
        assert {isinstance(item, Path) for item in (*move.made, *move.used)} == {sides[0]}


def test_it_says_why_dp_keeps_more():
    outcome = scene_of(EXAMPLES["Derivations merge"].run(), "Blow-up").outcome
    assert "46 states" in outcome and "43 derivations" in outcome
    assert "little to save" in outcome and "every stack that fits" in outcome


def test_the_searches_advance_together_and_a_state_lights_all_its_copies():
    setup = EXAMPLES["The search blows up"]
    scene = scene_of(run := setup.run(), setup.view)
    costs = [round(-scene.events[step - 1].score, 9) for step in scene.beats]
    assert costs == sorted(costs)
    without = replace(setup, algorithm="best-first").run().counters["items"]
    assert headlines(scene) == [f"{n:,}" for n in (without, run.counters["items"])]

    def seen_by_the_model(config):
        return config.start, config.end, config.top.tag, config.below.top.tag

    paths = [item for item in scene.lives if isinstance(item, Path)]
    copies = Counter(seen_by_the_model(path.config) for path in paths)
    for event in run.events:
        counted = scene.facts(event.item)["Copies in the tree"]
        assert counted.startswith(f"{copies[seen_by_the_model(event.detail.config)]} by the end")
        [lit] = scene.related(event.item).values()
        assert {seen_by_the_model(x.config) for x in lit} <= {
            seen_by_the_model(event.detail.config)
        }


def test_past_the_budget_the_size_is_estimated_and_marked_so():
    setup = EXAMPLES["Past the budget"]
    scene = scene_of(run := setup.run(), setup.view)
    true = replace(setup, algorithm="best-first").run(record=False).counters["items"]
    estimate, with_dp = (int(text.replace(",", "")) for text in headlines(scene))
    assert estimate == pytest.approx(true, rel=0.05) and with_dp == run.counters["items"]
    assert f"about {estimate:,}" in scene.outcome and "MB" in scene.outcome
    curve = growth.by_length(run)
    assert curve[0].without_dp.exact and not curve[-1].without_dp.exact
    dots = [s for s in scene.tabs[1].panels[0].frames[0].shapes if s.form == "dot"]
    estimates = 1 + sum(not point.without_dp.exact for point in curve)
    assert sum(dot.timeline == [(0, "waiting", "")] for dot in dots) == estimates


def test_the_page_does_not_run_a_search_that_it_only_estimates():
    played = work.played(replace(EXAMPLES["Past the budget"], algorithm="best-first"))
    assert not played.problem and '"items":1500' in played.scene and "about 35," in played.scene


def test_the_worst_cases_hold():
    for seed in range(20):
        table, sentence = random_case(seed, 1 + seed % 6)
        free = type(table)(table.columns, [row._replace(costs=(0, 0, 0)) for row in table.rows])
        race = Race(parse(free, sentence, "dp-best-first", record=True))
        n = len(sentence.split())
        if race.tree.status == "parsed":
            assert len(race.state_of) == bounds.derivations(n, 2)
        assert len(race.copies) - 1 <= bounds.signatures(race, n)  # less the empty stack


@pytest.mark.parametrize(
    "options",
    [{"signature": "span"}, {"signature": "stack"}, {"priority": "inside"}, {"max-items": 5}],
)
def test_other_settings_play(options):
    setup = replace(SMALL, options=SMALL.options | options)
    assert check(scene_of(setup.run(), setup.view))["steps"]["kind"]


def sidebar(setup):
    import streamlit as st

    from ui.blow_up_inputs import blow_up_inputs
    from ui.state import form_of
    from ui.workbench import setup_inputs

    form = form_of("best-first", setup)
    setup_inputs(form, ["dp-best-first"], blow_up_inputs, stepping=False)
    st.session_state["setup"] = form.setup


def test_a_larger_signature_merges_less():
    app = AppTest.from_function(sidebar, args=(SMALL,), default_timeout=120).run()
    states = []
    for size in ("span", "", "s0h,s0lct,s0rct,s1h,s1lct,s1rct,s2h,stack"):
        app.select_slider[0].set_value(size).run()
        setup = app.session_state["setup"]
        assert (setup.options.get("signature", ""), setup.view) == (size, "Blow-up")
        states.append(setup.run().counters["items"])
    assert states == sorted(set(states))


@pytest.mark.slow
@pytest.mark.parametrize("own", [None, "Dogs chase cats"])
def test_the_switch_opens_a_case_that_blows_up_unless_the_input_is_the_users(own):
    for title in ("Derivations merge", "Costs by hand", "Lazy expansion"):
        start = replace(EXAMPLES[title], sentence=own or EXAMPLES[title].sentence)
        app = AppTest.from_function(sidebar, args=(start,), default_timeout=120).run()
        setup = app.radio[0].set_value("Blow-up").run().session_state["setup"]
        expected = own or EXAMPLES["The search blows up"].sentence
        assert (setup.view, setup.sentence) == ("Blow-up", expected)


def test_amounts_are_rounded_in_a_fitting_unit():
    assert [*map(duration, (0.0123, 59, 7300, 1e10))] == ["12 ms", "59 s", "2 hours", "320 years"]
    assert [*map(byte_size, (740, 1.3e7, 2.7e17))] == ["740 bytes", "13 MB", "270 PB"]
    assert [*map(rough_count, (508_575, 7.208e14))] == ["509,000", "7.2e14"]
