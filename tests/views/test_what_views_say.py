"""Probabilities that nobody gave, the line on what comes next, and the parses of a sentence."""

import json
import re
from dataclasses import replace

import nltk
import pytest

from engine import parse, read_grammar
from engine.algorithms import built_in
from engine.base.paths import EXAMPLES, ROOT
from engine.base.wording import unmarked
from engine.classroom.lessons import every_example
from engine.topics.cky import outside
from engine.views import scene_of
from engine.views.offline import compact

PLAIN = "S -> S S | S S S | 'a' | 'a' 'a'"
FRACTION = re.compile(r"(?<!\d)0\.\d(?!%)|\de-\d|probability")
WITH_GRAMMARS = [name for name, each in built_in().items() if each.needs == "grammar"]


def shown(scene):
    """Every string of a scene but its glossary, its pseudocode and its geometry."""
    found, stack = [], [json.loads(compact(scene.to_json()))]
    while stack:
        part = stack.pop()
        if isinstance(part, dict):
            unseen = ("glossary", "meanings", "pseudocode", "d", "tip", "input")
            stack += [value for key, value in part.items() if key not in unseen]
        elif isinstance(part, list):
            stack += part
        elif isinstance(part, str):
            found.append(part)
    return found


@pytest.mark.parametrize("name", WITH_GRAMMARS)
def test_no_probability_is_invented(name):
    run = parse(read_grammar(PLAIN), "a a a", name, record=True)
    texts = shown(scene_of(run, expected="(S (S a) (S a) (S a))"))
    if run.algorithm.needs_probabilities:
        assert any("count as equally likely" in text for text in texts)
    else:
        assert [text for text in texts if FRACTION.search(text)] == []
        assert [
            text for text in texts if re.search(r"(with|scoring|scores|at|=) +[.,:]", text)
        ] == []


def test_nor_for_a_users_parser_or_at_the_command_line(cli, tmp_path):
    grammar, page = tmp_path / "plain.cfg", tmp_path / "player.html"
    grammar.write_text("S -> S S | 'a'")
    _, out, _ = cli("parse", "-g", grammar, "a a a", "--best", "2")
    assert "2. (S" in out and not FRACTION.search(out.rpartition("seconds")[0])
    assert json.loads(cli("parse", "-g", grammar, "a a a", "--json")[1])["logprob"] < -3
    cli("parse", "-a", EXAMPLES / "parsers/cky.py", "-g", grammar, "a a a", "--html", page)
    assert "S[0,3]" in page.read_text("utf-8") and "0.0313" not in page.read_text("utf-8")


def attachment(sentence, name):
    grammar = read_grammar((ROOT / "grammars/attachment.pcfg").read_text("utf-8"))
    return parse(grammar, sentence, name, record=True)


@pytest.mark.parametrize("name", ["agenda", "cky", "earley", "glr"])
def test_every_parse_has_a_page(name):
    sentence = "she ate the fish with chips with chips"
    run = attachment(sentence, name)
    trees = nltk.InsideChartParser(run.job.grammar.to_nltk()).parse(sentence.split())
    expected = sorted((tree.prob() for tree in trees), reverse=True)
    left, right = scene_of(run).to_json()["tabs"][-1]["panels"]
    labels = [label for _, label in left["pages"]]
    assert labels[0].startswith(f"1 of {len(expected)} parses") and "returned" in labels[0]
    found = [float(re.search(r"probability (\S+)", label)[1]) for label in labels]
    assert found == pytest.approx(expected, rel=0.01)
    assert left["shown"][-1] != right["shown"][-1]


def test_one_parse_gets_no_pages():
    scene = scene_of(attachment("she ate the fish", "agenda"))
    assert "Parses" not in [tab.title for tab in scene.tabs] and "1 of" not in scene.outcome


def moves_with_events(scene):
    starts = [0, *(move.end for move in scene.moves)]
    return [(m, scene.events[start : m.end]) for m, start in zip(scene.moves, starts, strict=False)]


def test_a_parse_is_said_to_replace_another_only_when_it_does_so_on_an_agenda():
    said = []
    for example in every_example().values():
        if example.setup.view == "Proof":
            scene = scene_of(example.setup.run(), "Proof")
            for move, events in moves_with_events(scene):
                if "replaces the worse one" in move.says:
                    agendas = scene.run.trace.agendas
                    said.append(any(e.kind == "relax" and e.container in agendas for e in events))
    assert said
    assert all(said)


def test_a_beam_that_merges_out_of_sight_speaks_only_of_the_tops_that_are_drawn():
    [setup] = (x.setup for name, x in every_example().items() if "A beam that merges" in name)
    said = [
        move.says
        for move, events in moves_with_events(scene_of(setup.run()))
        if "all differ" in move.says and any(event.kind == "merge" for event in events)
    ]
    assert said
    assert all("drawn here all differ" in says for says in said)


@pytest.mark.parametrize("order", ["leftmost", "rightmost"])
def test_the_last_move_shows_the_whole_derivation(order):
    [setup, *_] = (x.setup for x in every_example().values() if x.setup.algorithm == "derivation")
    scene = scene_of(replace(setup, options={"order": order}).run())
    rows = scene.tabs[0].panels[1]
    forms = [unmarked(form) for form, _ in rows.frames[rows._shown[-1][1]].rows]
    middle = {"leftmost": "1 + E", "rightmost": "E + E * E"}[order]
    assert forms[:3] == ["E", "E + E", middle] and forms[5:] == ["1 + 2 * 3"]


def test_the_goal_has_its_outside_tree_when_there_is_no_room_for_other_trees(monkeypatch):
    monkeypatch.setattr(outside, "_MOST_WORDS", 3)
    grammar = read_grammar("S -> S S [0.4] | 'a' [0.6]")
    scene = scene_of(parse(grammar, "a a a", "astar", record=True, options={"estimate": "sx"}))
    [panel] = next(tab for tab in scene.tabs if tab.title == "Outside tree").panels
    last = panel.frames[panel._shown[-1][1]]
    assert scene.run.job.goal in [shape.item for shape in last.shapes]
