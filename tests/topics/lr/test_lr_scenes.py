"""The LR scenes, and the page that plays them."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import expect

from engine import parse, read_grammar
from engine.algorithms import find_algorithm
from engine.base.wording import unmarked
from engine.setups import Setup, examples
from engine.topics.glr.view import moments
from engine.topics.lr.table import TITLES
from engine.views import scene_of
from engine.views.moves import MOST_MOVES
from support.browsing import choose, enter, layout_faults, open_player
from support.brute_force import problems
from support.layout_audit import Auditor
from support.scenes import check

VIEWS = [("glr", ""), ("lr", ""), *(("lr", view) for view in find_algorithm("lr").teaching.views)]
EXAMPLES = {example.title: example.setup for example in examples("lr")}


def shown(element, step):
    return next(((s, text) for at, s, text in reversed(element.timeline) if at <= step), None)


def cells(scene):
    table = next(tab for tab in scene.tabs if tab.title == "Table").panels[0].frames[0]
    elements = [cell for row in table.rows for cell in row[1:] if cell]
    last = [(cell.item, shown(cell, scene.end + 1)) for cell in elements]
    return {at: look for at, look in last if look[0] != "hidden"}


@pytest.mark.slow
@settings(max_examples=40)
@given(problems(), st.sampled_from(VIEWS), st.sampled_from(list(TITLES)))
def test_any_grammar_plays(problem, view, kind):
    scene = scene_of(parse(*problem, view[0], {"table": kind}, record=True), view[1])
    check(scene)
    ends = [move.end for move in scene.moves]
    assert ends == sorted({*ends}) and (ends[-1] == scene.end or len(ends) == MOST_MOVES)
    for question in scene.questions:
        assert sum(choice.right for choice in question.choices) == 1 < len(question.choices)


@pytest.mark.parametrize("view", VIEWS)
def test_a_run_past_the_state_budget_plays(view):
    run = parse(read_grammar("S -> a S | b"), "a b", view[0], {"max-states": 3}, record=True)
    assert check(scene_of(run, view[1]))["outcome"]


@pytest.mark.parametrize("title", ["Yacc precedence", "The dangling else", "LALR(1) is not enough"])
def test_the_table_that_fills_in_is_the_one_that_parses(title):
    run = EXAMPLES[title].run()
    built = cells(scene_of(run, "Build the table"))
    assert built == cells(scene_of(run))
    assert {"good", "bad"} & {state for state, _ in built.values()}


def drawn(panel, step):
    """List the cells of the picture that a panel shows at a step, from the bottom up."""
    number = [frame for since, frame in panel._shown if since <= step][-1]
    cells = (s for s in panel.frames[number].shapes if s.item and s.style != "word")
    return sorted(cells, key=lambda s: -s.y)


def test_the_stack_that_is_drawn_is_the_parsers():
    scene = scene_of(EXAMPLES["Shift and reduce"].run())
    for step, _ in scene.steps():
        cells = drawn(scene.tabs[0].panels[0], step)
        popped = [cell.item for cell in cells if cell.timeline[0][1] == "pruned"]
        held = [cell.item for cell in cells if cell.item not in popped]
        assert held == list(scene.history.holds("stack", step))
        event = scene.history.event(step)
        assert popped == list(event.antecedents) or event.line != "goto"


def test_the_moves_are_those_of_the_dragon_book():
    scene = scene_of(Setup("lr", EXAMPLES["Shift and reduce"].grammar, "n * n + n").run())
    assert "".join(move.verb[0] for move in scene.moves) == "srrssrrrssrrra"
    assert [shown(counter, scene.end)[1] for counter in scene.footer] == ["5 shifts", "8 reduces"]


def test_glr_draws_only_the_live_stacks_and_keeps_the_others_in_a_tab():
    scene = scene_of(EXAMPLES["GLR: forks and merges"].run())
    live, every = (tab.panels[0] for tab in scene.tabs[:2])
    merged = scene.marks["stacks merge"][0]
    assert {unmarked(cell.text).partition("\u2002")[0] for cell in drawn(live, merged)} == {
        "bottom", "NP “she”", "V “ate”", "NP “the fish”", "VP “ate the fish”", "“with”"
    }  # fmt: skip
    assert len(drawn(live, scene.end)) == 2
    states = [shown(cell, scene.end)[0] for cell in drawn(every, scene.end)]
    assert (len(states), states.count("done")) == (scene.run.counters["push"], 2)


@settings(max_examples=30)
@given(problems())
def test_the_top_that_acts_was_on_screen_a_step_before(problem):
    scene = scene_of(parse(*problem, "glr", record=300))
    for moment in moments(scene)[:-1]:
        event = scene.history.event(moment.step + 1)
        if event.line in ("take", "die", "shift", "accept"):
            assert (event.antecedents or [event.item])[0] in moment.links


def test_in_a_tree_of_stacks_only_copies_share_a_colour():
    run = Setup("glr", "E -> E + E | n", "n + n + n + n + n", options={"stack": "tss"}).run()
    scene, most = scene_of(run), 0
    for move in scene.moves:
        toned = {(c.style, c.item[:2]) for c in drawn(scene.tabs[0].panels[0], move.end) if c.style}
        assert len(toned) == len(dict(toned)) == len({vertex for _, vertex in toned})
        most = max(most, len(toned))
    assert most > 1


@pytest.mark.parametrize("name", ["lr", "glr"])
def test_a_syntax_error_shows_the_offending_word_and_the_top_of_the_stack(page, name):
    grammar = read_grammar("S -> 'open' S 'close' | 'x'")
    run = parse(grammar, "open " * 30 + "x open close", name, record=True)
    scene, auditor = scene_of(run).to_json(), Auditor(page)
    auditor.load(scene)
    auditor.look(scene["tabs"][0]["title"], len(run.events))
    for picture in page.locator(".stage .picture").all()[-1:]:
        wrong = picture.locator(".box.is-bad")
        top = picture.locator(".box[data-item]:visible", has_text="x").first
        expect(wrong).to_have_text(["open"])
        room = picture.bounding_box()
        left, right = top.bounding_box(), wrong.bounding_box()
        for box in (left, right):
            assert room["x"] < box["x"] < room["x"] + room["width"] - box["width"]


def test_the_cells_that_a_reduce_reads_are_spelt_out_beside_the_stack():
    rows = scene_of(EXAMPLES["Shift and reduce"].run()).side[0].frames[4].rows
    assert [unmarked(cell.text) for [cell] in rows] == [
        "State 2 has read all of\nE → T •\nSo on “+”:\nreduce E → T",
        "Back in state 0,\nwith E on top:\ngo to state 1",
    ]


def test_a_large_automaton_shows_a_neighbourhood():
    rules = "\n".join(f"E{n} -> E{n} op{n} E{n + 1} | E{n + 1}" for n in range(15))
    scene = scene_of(parse(read_grammar(rules + "\nE15 -> n"), "n", "lr"), "Build the table")
    panel = scene.tabs[0].panels[0]
    assert "close up" in panel.title and len(panel.frames) > 10


def test_stop_at_a_conflict_and_change_the_table(page, app):
    open_player(page, f"{app}/LR_parsing")
    enter(page, "Grammar", "S -> L = R | R\nL -> * R | n\nR -> L")
    enter(page, "Sentence", "n = n")
    expect(page.get_by_test_id("stAlert")).to_contain_text("shift/reduce conflict")
    choose(page, "Table", "LALR(1)")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    page.get_by_label("Last step").click()
    expect(page.locator(".picture .box.current", has_text="S").first).to_be_visible()


def test_the_examples_fit_a_projector(page, app):
    open_player(page, f"{app}/LR_parsing")
    for title in ("LALR(1) merges states", "Yacc precedence", "GLR: forks and merges"):
        page.locator(".player").evaluate("(node) => node.classList.add('old')")
        choose(page, "Example", title)
        page.locator(".player:not(.old)").wait_for()
        page.get_by_label("Last step").click()
        assert layout_faults(page) == [], title


@pytest.mark.parametrize(("name", "view"), [("lr", ""), ("glr", ""), ("lr", "Build the table")])
def test_rules_keep_the_numbers_that_their_author_gave(name, view):
    run = parse(read_grammar("71. S -> a S\n74. S -> b"), "a b", name, record=True)
    shown = str(scene_of(run, view).to_json())
    assert {*re.findall(r"\br(?:ule )?(7\d|1)\b", shown)} == {"71", "74"}


def test_a_reduce_that_pops_one_cell_twice_round_a_cycle_is_drawn():
    grammar = read_grammar("S -> 'b' | 'b' S | S S S | ε")
    assert check(scene_of(parse(grammar, "b b b", "glr", record=True)))
