"""Predicting the next step, and comparing two runs."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brute_force import problems
from engine import parse, read_grammar, replay
from engine.lessons import every_example
from engine.views import scene_of
from engine.views.comparison import comparison, labels
from engine.views.questions import MOST_OF_A_KIND, questions


@settings(max_examples=40)
@given(problems(), st.sampled_from(["bottom-up", "top-down"]))
def test_just_the_best_and_its_ties_are_right(problem, strategy):
    run = parse(*problem, options={"strategy": strategy}, record=True)
    for step, kind, _, choices in questions(scene_of(run)):
        if kind == "pop":
            waiting = replay(run.events[: step - 1])["finishing"]
            best = max(waiting.values())
            assert all(c.right == (waiting[c.item] > best - 1e-10) for c in choices)
            assert run.events[step - 1].item in [choice.item for choice in choices]
        else:
            relaxed = [event.kind for event in run.events[step : step + 1]] == ["relax"]
            assert [choice.right for choice in choices] == [relaxed, not relaxed]


def test_a_long_run_is_asked_about_all_through():
    scene = scene_of(parse(read_grammar("S -> S S | a"), "a " * 16, record=True))
    merges = [question.step for question in questions(scene) if question.kind == "merge"]
    assert len(merges) <= MOST_OF_A_KIND < scene.run.counters["merge"]
    assert merges[-1] > 0.95 * scene.end


@pytest.mark.parametrize("algorithm", ["lr", "pcfg-lr"])
def test_a_stack_parser_is_asked_for_each_action(algorithm):
    grammar = read_grammar("S -> N V [1.0]\nN -> 'owls' [1.0]\nV -> 'hoot' [1.0]")
    asked = questions(scene_of(parse(grammar, "owls hoot", algorithm, record=True)))
    right = [c.text.replace("'", "") for question in asked for c in question.choices if c.right]
    reduces = ["reduce N → owls", "shift", "reduce V → hoot", "reduce S → N V"]
    assert right == ["shift", *reduces, "accept"]
    many = questions(scene_of(parse(grammar, "owls hoot", "glr", record=True)))
    assert "action" not in [question.kind for question in many]


def compare(left, right):
    scenes = [scene_of(setup.run()).to_json() for setup in (left, right)]
    return comparison(scenes, labels(left, right))


@pytest.fixture
def setup():
    return every_example()["chart: Ambiguous words"].setup


def test_a_run_does_not_differ_from_itself(setup):
    scene = compare(setup, setup)
    assert scene["marks"] == {} and "never differ" in scene["opening"]


def test_a_run_that_goes_on_differs_just_after_the_other_ends(setup):
    longer = replace(setup, options={"stop": "exhaust", "strategy": "bottom-up"})
    shorter = replace(setup, options={"strategy": "bottom-up"})
    scene = compare(shorter, longer)
    assert scene["marks"]["first difference"] == [len(shorter.run().events) + 1]
    assert len(scene["steps"]["kind"]) == len(longer.run().events)
    assert scene["title"].endswith("stop exhaust") and "only left" not in scene["marks"]


def test_the_items_that_only_one_built(setup):
    setups = [replace(setup, options={"strategy": each}) for each in ("bottom-up", "top-down")]
    scenes = [scene_of(each.run()) for each in setups]
    left, right = ({scene.name(item) for item in scene.lives} for scene in scenes)
    listed = [
        {row[0]["timeline"][0][2] for row in panel["frames"][0]["rows"]}
        for panel in compare(*setups)["tabs"][1]["panels"]
    ]
    assert listed == [left - right, right - left] and all(listed)
