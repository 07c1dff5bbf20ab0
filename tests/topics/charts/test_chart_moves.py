"""The moves and pictures of the parsers that keep an agenda of edges."""

import math
import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import load_grammar, parse, read_grammar
from engine.base.paths import ROOT
from engine.classroom.lessons import lessons
from engine.setups import examples
from engine.views import scene_of
from engine.views.draw.picture import ROOM_HEIGHT, ROOM_WIDTH, WIDE_ROOM
from support.brute_force import problems

PARSERS = [
    ("agenda", {"encoding": "list", "strategy": "top-down"}),
    ("agenda", {"encoding": "trie", "scan": "incremental"}),
    ("agenda", {"encoding": "dfsa", "strategy": "bottom-up", "stop": "exhaust"}),
    ("earley", {}),
    ("earley", {"order": "columns"}),
    ("earley", {"order": "columns", "lexicon": "scan"}),
    ("knuth", {}),
    ("astar", {}),
]


def scene_for(grammar, sentence, algorithm="agenda", **options):
    grammar = load_grammar(ROOT / "grammars" / grammar)
    return scene_of(parse(grammar, sentence, algorithm, options, record=True))


def picture_in(scene, title):
    [panel] = next(tab.panels for tab in scene.tabs if tab.title == title)
    return panel.frames[0]


def drawn_at(picture, step):
    def state(shape):
        changes = shape.timeline or [(0, "done", "")]
        return next((state for at, state, _ in reversed(changes) if at <= step), "hidden")

    return {shape.item for shape in picture.shapes if state(shape) != "hidden"}


@pytest.mark.slow
@settings(max_examples=80)
@given(problems(), st.sampled_from(PARSERS))
def test_each_card_multiplies_out_and_its_edges_are_drawn(problem, parser):
    scene = scene_of(parse(*problem, *parser, record=True))
    ends = [0, *(move.end for move in scene.moves)]
    assert ends == sorted(set(ends)) and ends[-1] == scene.end
    picture = picture_in(scene, "Columns" if "order" in parser[1] else "Chart")
    for move in scene.moves:
        terms = [*move.premises, *filter(None, [move.conclusion])]
        assert {t.item for t in terms if t.item in scene.lives} <= drawn_at(picture, move.end)
        if move.sign:
            product = math.prod(float(term.figure.split()[-1]) for term in move.premises)
            assert product == pytest.approx(float(move.conclusion.figure.split()[-1]), rel=0.02)


def test_an_edge_that_stands_for_several_rules_names_them():
    scene = scene_for("time-flies.pcfg", "time flies like an arrow")
    names = {scene.name(item) for item in scene.lives}
    assert "VP → V • (NP | NP PP | PP) [1,2]" in names
    assert not [name for name in names if "…" in name]
    assert "VP → V • … [1,2]" in map(scene.formerly().name, scene.lives)


def test_of_many_rules_one_that_suits_the_next_word_is_named():
    grammar = read_grammar("N -> " + " | ".join(f"'w{n}'" for n in range(20)))
    scene = scene_of(parse(grammar, "w7", record=True))
    assert "N → • ('w7' | 19 more) [0,0]" in map(scene.name, scene.lives)


@pytest.mark.parametrize("estimate", ["sx", "sx-tags"])
def test_the_numbers_in_an_outside_tree_multiply_to_the_estimate(estimate):
    scene = scene_for("time-flies.pcfg", "time flies like an arrow", "astar", estimate=estimate)
    checked = 0
    for frame in scene.tabs[2].panels[0].frames[1:]:
        [edge] = [shape.item for shape in frame.shapes if shape.style == "strong"]
        dotted = [shape.text for shape in frame.shapes if shape.style == "dotted"]
        if dotted:
            product = math.prod(float(re.split(r"\s", text)[-1]) for text in dotted)
            wanted = float(scene.facts(edge)["Outside estimate"])
            assert product == pytest.approx(wanted, rel=0.02)
            checked += 1
    assert checked > 10


def test_a_crowded_chart_keeps_to_its_room():
    scene = scene_for("catalan.cfg", "a " * 9)
    picture = picture_in(scene, "Chart")
    _, _, width, height = picture.to_json(hash)["bounds"]
    assert width <= ROOM_WIDTH and height <= ROOM_HEIGHT
    assert all(m.conclusion.item in drawn_at(picture, m.end) for m in scene.moves[1::20])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tab", "parser", "room"),
    [("Chart", PARSERS[0], ROOM_WIDTH), ("Columns", PARSERS[4], WIDE_ROOM)],
)
def test_what_comes_next_is_drawn_where_not_all_has_room(tab, parser, room):
    scene = scene_for("time-flies.pcfg", "time flies like an arrow", parser[0], **parser[1])
    picture = picture_in(scene, tab)
    _, _, width, height = picture.to_json(hash)["bounds"]
    assert width <= room and height <= ROOM_HEIGHT
    assert any(
        "more" in text or "older" in text for shape in picture.shapes for *_, text in shape.timeline
    )
    for move, coming in pairwise(scene.moves):
        terms = [coming.conclusion] if coming.relations else coming.premises  # not its rival
        named = {t.item for t in terms if t.item in scene.lives}
        assert named <= drawn_at(picture, move.end)


def test_no_pop_is_asked_about_that_hidden_probabilities_decide():
    scene = scene_for("catalan.cfg", "a a a a")
    pops = [question for question in scene.questions if question.kind == "pop"]
    assert pops and all(choice.right for question in pops for choice in question.choices)


def test_the_first_example_and_the_first_lesson_are_short():
    assert len(scene_of(examples("chart")[0].setup.run()).moves) <= 25
    assert len(scene_of(next(iter(lessons().values())).setup.run()).moves) < 20
