"""What the screen says of a run of typed rules is true of that run."""

from dataclasses import replace

import pytest

from engine.classroom.links import fields_of, pack, setup_from, unpack
from engine.experiments.plan import Plan, run_plan, setup_of
from engine.experiments.rows import Series
from engine.experiments.runner import Progress
from engine.experiments.verdicts import verdicts
from engine.setups import Setup, examples, labels
from engine.topics.rules.semirings import SEMIRINGS
from engine.views import scene_of
from support.rule_systems import CATALAN, bundled, run_rules
from support.scenes import check

SETUPS = {example.title: example.setup for example in examples("rules")}


def texts(panel):
    shapes = panel.frames[0].shapes
    return {text for shape in shapes for text in [shape.text, *(t for _, _, t in shape.timeline)]}


def test_a_move_has_its_rule_its_numbers_and_its_variables():
    scene = scene_of(SETUPS["CKY in three rules"].run())
    move = next(move for move in scene.moves if move.conclusion.label == "phrase(NP,2,4)")
    assert move.verb == "combine"
    assert [term.figure for term in (*move.premises, move.conclusion)] == [
        "0.3",
        "0.6",
        "0.7",
        "0.126",
    ]
    assert [part.rule.line for part in move.made] == [7]
    [rule] = (text for at, _, text in scene.tabs[0].panels[0].caption.timeline if at == move.end)
    assert rule.endswith("phrase(B,I,J), phrase(C,J,K) give phrase(A,I,K)")
    shown = {" ".join(text.split()) for text in texts(scene.tabs[1].panels[0])}
    assert "where A = NP, B = Det, C = N, I = 2, J = 3, K = 4" in shown
    assert "“combine”, where I, J and K are free: n³" in scene.tabs[1].panels[0].note


def test_an_item_of_eisners_covers_the_words_that_it_names():
    for title, item in [("Eisner's n³", "right(2,3)"), ("Dependencies in n⁵", "half(2,1,3)")]:
        moves = scene_of(SETUPS[title].run()).moves
        assert "“hunt mice”" in next(move.says for move in moves if move.conclusion.label == item)


def test_the_copies_stand_beside_the_merged_search():
    shown = texts(scene_of(SETUPS["CKY without merging"].run()).tabs[0].panels[0])
    assert {"Merged: 16 items", "Not merged: 53 items so far"} <= shown  # Catalan numbers


@pytest.mark.slow
@pytest.mark.parametrize("semiring", SEMIRINGS)
@pytest.mark.parametrize(
    "changes",
    [{}, {"merge": False, "max-items": 40}, {"order": "fifo"}, {"priority": "-width"}],
    ids=str,
)
def test_a_cycle_plays_and_is_proved_under_any_option(semiring, changes):
    setup = SETUPS["Bottom-up, summing a cycle"]
    run = replace(setup, options=setup.options | changes | {"semiring": semiring}).run()
    scene = scene_of(run, "Proof")
    check(scene)
    assert scene.moves[-1].end == scene.end
    assert all(any(choice.right for choice in each.choices) for each in scene.questions)


@pytest.mark.parametrize(
    "rules", ["goal += 0.5.", 'goal += word("b", _, _).', "a += 1. a += 2 * a. goal += a."]
)
@pytest.mark.parametrize("view", ["", "Proof"])
def test_rules_that_parse_nothing_still_play(rules, view):
    assert check(scene_of(run_rules(rules, CATALAN, "a", record=True), view))["outcome"]


def test_a_link_and_a_comparison_hold_the_rules():
    plain, eisner = SETUPS["Dependencies in n⁵"], SETUPS["Eisner's n³"]
    assert setup_from(unpack(pack(fields_of(eisner))), "The link").run().heads == [2, 0, 2]
    assert labels(plain, eisner) == ["Dependencies with marked heads", "Eisner's algorithm"]


@pytest.mark.slow
def test_a_full_run_sets_the_growth_beside_the_degree():
    series = tuple(Series("rules", {"rules": bundled(name)}) for name in ("head-marked", "eisner"))
    plan = Plan(Setup(grammar="S -> a"), series, pattern="{a}", shortest=6, longest=11, steps=5)
    plain, eisner = verdicts(plan, list(run_plan(Progress(), plan, workers=1)), "merge")
    assert (plain["theory"], eisner["theory"]) == ("O(n⁵)", "O(n³)")
    assert plain["exponent"] > eisner["exponent"] + 1
    assert len(setup_of(plan, 1, 1).run().heads) == 6
