"""What a picture or a card says of its numbers is true of the run."""

import math
import operator
import re
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings

from engine import parse, read_grammar
from engine.base.wording import unmarked
from engine.classroom.lessons import every_example
from engine.declaration import PROOF
from engine.training.library import load_model
from engine.views import scene_of
from engine.views.draw.stacks import Cell, draw_stacks
from support.browsing import ROOT
from support.brute_force import problems
from support.proof_runs import sound_run

EXAMPLES = {name: example.setup for name, example in every_example(retired=True).items()}
TRUE_OF = {">": operator.ge, "<": operator.le, "ties with": operator.eq}  # once rounded


def example(name):
    setup = EXAMPLES[name]
    return scene_of(setup.run(), setup.view)


def shown(panel, step):
    """List the shapes of a panel that are drawn at a step, each with its state and text."""
    frame = panel.frames[[number for at, number in panel._shown if at <= step][-1]]
    found = []
    for shape in getattr(frame, "shapes", ()):
        past = [c for c in shape.timeline or [(0, "done", shape.text)] if c[0] <= step]
        if past and past[-1][1] != "hidden":
            found.append((shape, past[-1][1], unmarked(past[-1][2])))
    return found


@settings(max_examples=40)
@given(problems())
def test_the_rules_on_an_earley_path_multiply_to_the_prefix_in_the_log(problem):
    scene = scene_of(parse(*problem, "earley", record=True))
    for move in scene.moves if scene.tabs[0].title == "Path" else ():
        texts = [text for _, _, text in shown(scene.tabs[0].panels[0], move.end)]
        factors = [float(text.split()[-1]) for text in texts if "   × " in text]
        [total] = (float(text.split()[-1]) for text in texts if text.startswith("Their product"))
        assert math.prod(factors) == pytest.approx(total, rel=0.03)
        edge = move.made[0] if move.made else scene.history.event(move.end).item
        logged = scene.history.best(edge, move.end).detail.prefix
        assert total == pytest.approx(math.exp(logged), rel=0.01)


def test_an_earley_path_leads_from_the_start_symbol_to_the_edge():
    scene = example("chart: Earley: predict, scan, complete")
    move = next(move for move in scene.moves if move.conclusion.label == "Det[3,4]")
    boxes = sorted(shown(scene.tabs[0].panels[0], move.end), key=lambda each: each[0].y)
    rules = [text for shape, _, text in boxes if shape.form == "box" and "→" in text]
    assert rules[0].startswith("S →") and rules[-2].startswith("NP → • Det N ")
    assert rules[-1].startswith("Det → 'an' ")


@pytest.mark.parametrize("algorithm", ["best-first", "dp-best-first", "knuth", "agenda"])
def test_in_a_proofs_queue_each_pop_gives_a_bound_that_the_best_parse_does_not_beat(algorithm):
    checked = 0
    for seed in range(60):
        scene = scene_of(run := sound_run(algorithm, seed, 4), PROOF)
        for move in scene.moves if scene.tabs[0].title in ("Queue", "Agenda") else ():
            if move.verb == "pop" and scene.history.steps_of("goal")[0] > move.end:
                drawn = shown(scene.tabs[0].panels[0], move.end)
                first = next(shape for shape, _, _ in drawn if shape.item)
                assert first.item == move.conclusion.item
                for said in (text for *_, text in drawn if text.startswith("So no parse")):
                    bound = said.split()[4][:-1]
                    assert bound == move.conclusion.figure
                    best = float(scene.show(run.logprob))
                    sign = 1 if run.measure.noun == "probability" else -1
                    assert sign * best <= sign * float(bound)
                    checked += 1
    assert checked > 10


def test_a_proofs_queue_marks_the_worse_parse_that_has_to_wait():
    scene = example("proofs: Why the first parse is the best")
    rows = shown(scene.tabs[0].panels[0], scene.moves[10].end)
    [whole] = (shape for shape, _, text in rows if text == "she ate fish with chips")
    [note] = (shape for shape, _, text in rows if text == "a whole parse, not yet first")
    assert whole.y == note.y


def test_a_proofs_queue_strikes_out_the_parse_that_the_best_one_replaces():
    scene = example("rules: The proof of typed rules")
    _, best = (m for m in scene.moves if m.sign and m.conclusion.label == "phrase(S,0,2)")
    drawn = shown(scene.tabs[0].panels[0], best.end)
    [struck] = (shape.y for shape, state, _ in drawn if state == "pruned")
    assert (struck, "0.04") in [(shape.y, text) for shape, _, text in drawn]


def test_a_proof_never_says_that_an_edge_waits_just_after_its_pop():
    scene = example("proofs: Correct when finished")
    pairs = [(a, b) for a, b in pairwise(scene.moves) if a.verb == "pop" and b.conclusion]
    assert pairs and not [b for a, b in pairs if a.conclusion.item == b.conclusion.item]


def test_an_edge_that_has_improved_is_ranked_against_the_threshold_by_its_new_score():
    grammar = read_grammar(
        "S -> X C [1]\nX -> A B [0.2] | D B [0.8]\nA -> 'a' [1]\nD -> 'a' [1]\n"
        "B -> 'b' [1]\nC -> 'c' [1]"
    )
    scene = scene_of(parse(grammar, "a b c", "iterative-cky", {"threshold": -9}, record=True))
    assert scene.history.steps_of("relax")
    drawn = shown(next(t for t in scene.tabs if t.title == "Chart").panels[1], scene.moves[-2].end)
    [y] = (shape.y for shape, _, text in drawn if text == "X[0,2]")
    assert [text for shape, _, text in drawn if shape.y == y] == ["X[0,2]", "0.8"]


def test_eisners_card_does_not_call_a_tie_a_loss():
    scene = example("arc-scores: Triangles and trapezoids")
    lost = [move for move in scene.moves if move.lost]
    kept = [scene.show(scene.history.score(move.conclusion.item, move.end)) for move in lost]
    ties = [move.conclusion.figure == figure for move, figure in zip(lost, kept, strict=True)]
    assert {*ties} == {True, False} and ["In a tie" in move.says for move in lost] == ties


@pytest.mark.parametrize("algorithm", ["astar", "iterative-cky"])
def test_a_best_case_is_the_edge_times_the_estimate(algorithm):
    grammar = read_grammar((ROOT / "grammars" / "time-flies.pcfg").read_text("utf-8"))
    scene = scene_of(parse(grammar, "time flies like an arrow", algorithm, record=True))
    checked = 0
    for move in scene.moves:
        drawn = shown(scene.tabs[0].panels[0], move.end)
        for product in (text for *_, text in drawn if text.startswith("best case: ")):
            own, rest, best = map(float, re.split(" [×=] ", product.partition(": ")[2]))
            assert own * rest == pytest.approx(best, rel=0.02)
            ending = f"at best {product.split()[4]}" if rest else "impossible, so 0"
            assert any(text.endswith(ending) for *_, text in drawn)
            checked += 1
    assert checked > 10


@pytest.mark.parametrize("name", ["Two parses of three words", "Two trees, one sum"])
def test_the_pieces_in_a_region_multiply_to_its_number(name):
    scene, checked = example(f"inside-outside: {name}"), 0
    for move in scene.moves:
        if move.verb not in ("combine", "add", "outside", "count") or not move.premises:
            continue
        drawn = [(s.item, text) for s, _, text in shown(scene.tabs[0].panels[0], move.end)]
        numbers = [(item, float(text.split()[-1])) for item, text in drawn if item and ": " in text]
        [whole] = (number for item, number in numbers if item in move.made)
        pieces = [number for item, number in numbers if item in move.used]
        assert math.prod(pieces) == pytest.approx(whole, rel=0.01)
        checked += 1
    assert checked > 15


def test_a_proof_does_not_take_a_worse_way_to_the_goal_for_the_best_parse():
    scene = example("rules: The proof of typed rules")
    worse, best = (m for m in scene.moves if m.sign and m.conclusion.label == "phrase(S,0,2)")
    assert (worse.conclusion.figure, best.conclusion.figure) == ("0.04", "0.12")
    assert "a worse one" in worse.says
    assert "This is the best parse" in best.says


def test_cky_gives_a_reason_for_a_unary_rule_and_none_for_a_word():
    grammar = read_grammar("S -> V [1.0]\nV -> 'go' [1.0]")
    says = [move.says for move in scene_of(parse(grammar, "go", "cky", record=True)).moves]
    assert says[:2] == ["“go” can be V.", "“go” can be V, so by this rule it can also be S."]


def test_a_broken_proof_opens_on_its_witness_and_not_on_the_queue():
    broken = next(setup for setup in EXAMPLES.values() if setup.broken == "fifo-agenda")
    assert [tab.title for tab in scene_of(broken.run(), PROOF).tabs][:2] == ["Proof", "Cause"]


@pytest.mark.parametrize(
    "name",
    [
        "chart: A first chart",
        "chart: Knuth: the most probable edge goes next",
        "rules: CKY in three rules",
        "hypergraphs: The best B-path",
        "arc-scores: A cycle to contract",
        "arc-scores: Triangles and trapezoids",
        "cky: Iterative CKY: two passes",
    ],
)
def test_a_comparison_on_a_card_is_true_of_its_figures(name):
    compared = [move for move in example(name).moves if move.relations and move.verb != "expand"]
    assert compared
    for move in compared:
        [relation], [other] = move.relations, move.premises
        assert TRUE_OF[relation](float(move.conclusion.figure), float(other.figure))


def test_the_arcs_over_eisners_shapes_add_up_to_the_conclusion():
    scene = example("arc-scores: Triangles and trapezoids")
    joins = [move for move in scene.moves if move.premises]
    assert len(joins) > 10
    for move in joins:
        drawn = shown(scene.tabs[0].panels[0], move.end)
        labels = [(shape.y, float(text)) for shape, _, text in drawn if text.isdigit()]
        assert sum(score for y, score in labels if y < 0) == float(move.conclusion.figure)
        if move.lost:  # the way that beats it is under the words
            assert sum(score for y, score in labels if y > 0) == float(move.premises[0].figure)


def test_the_blow_ups_bars_end_at_the_sizes_of_the_two_searches():
    setup = EXAMPLES["best-first: Solved again and again"]
    scene = example("best-first: Solved again and again")
    drawn = shown(scene.tabs[0].panels[1], scene.end)
    counts = {s.y: int(text.split()[0]) for s, _, text in drawn if text.endswith("so far")}
    runs = replace(setup, algorithm="best-first").run(), setup.run()
    assert [counts[y] for y in sorted(counts)] == [run.counters["items"] for run in runs]


def test_a_crowded_glr_reduce_draws_its_own_stack_and_no_other():
    grammar = read_grammar("E -> E '+' E | 'a'")
    scene = scene_of(parse(grammar, " + ".join("a" * 6), "glr", record=True))
    [panel] = next(tab for tab in scene.tabs if tab.title == "Live stacks").panels
    steps = range(1, scene.end + 1)
    cut = [step for step in steps if "other stacks" in [text for *_, text in shown(panel, step)]]
    assert cut
    for step in cut:
        event = scene.history.event(step)
        cells = {shape.item for shape, _, _ in shown(panel, step) if hasattr(shape.item, "state")}
        tops = {cell for cell in cells if cell.position == event.item.position}
        assert event.item in tops <= {event.item, *event.antecedents}


def test_untangled_stacks_change_places_so_that_their_lines_do_not_cross():
    cells = {"a": Cell("a", ["x"]), "b": Cell("b", ["y"]), "c": Cell("c", ["x"])}
    cells |= {"x": Cell("x"), "y": Cell("y")}

    def crossings(picture):
        ends = [(upper.x, lower.x) for [upper], lower, _ in picture.arcs]
        return sum(a < c and b > d for a, b in ends for c, d in ends)

    assert crossings(draw_stacks(cells, 400, 200)) == 1
    assert crossings(draw_stacks(cells, 400, 200, untangled=True)) == 0


def test_each_symbol_that_can_be_empty_is_given_a_rule_that_makes_it_so():
    grammar = read_grammar("S -> A 'x'\nA -> B C | 'a'\nB -> ε\nC -> B | 'c'")
    scene = scene_of(parse(grammar, "x", "normal-form", {"to": "no-empty"}, record=True))
    move = next(move for move in scene.moves if move.verb == "find")
    reasons = [text for _, _, text in shown(scene.tabs[0].panels[0], move.end) if text]
    assert [text.partition(",")[0] for text in reasons] == ["B → ε", "C → B", "A → B C"]


@pytest.mark.parametrize("width", [1, 2, 5])
def test_a_beams_line_parts_the_stacks_that_stay_from_those_that_are_pruned(width):
    sentence = "I saw the man with a dog in the park"
    run = parse(load_model("bundled:tags"), sentence, "beam", {"width": width}, record=True)
    scene = scene_of(run)
    [panel] = next(tab for tab in scene.tabs if tab.title == "Beam").panels
    pruned, lines = {event.item for event in run.events if event.kind == "prune"}, 0
    for move in scene.moves[1:-1]:
        drawn = shown(panel, move.end)
        costs = [float(text.split(" = ")[1]) for _, _, text in drawn if " = " in text]
        tops = [shape for shape, _, _ in drawn if shape.item]
        assert costs == sorted(costs) == [pytest.approx(-s.item.score, abs=0.0051) for s in tops]
        for y in (shape.y for shape, _, text in drawn if text.startswith("The beam keeps")):
            assert [top.y > y for top in tops] == [top.item in pruned for top in tops]
            lines += 1
    assert lines > 8


def test_the_blow_up_always_shows_the_one_copy_that_dp_expands():
    scene = example("best-first: The search blows up")
    repeats = [move for move in scene.moves if move.verb == "repeat"]
    assert len(repeats) > 100
    for move in repeats:
        drawn = shown(scene.tabs[0].panels[0], move.end)
        [x] = (s.x - s.width / 2 for s, _, text in drawn if text == "With DP")
        column = [(s.y, text) for s, _, text in drawn if s.x - s.width / 2 == pytest.approx(x)]
        [y] = (y for y, text in column if text == "tries them")
        [cost] = (text for s, _, text in drawn if s.y == y and re.fullmatch(r"[\d.]+", text))
        assert float(cost) == pytest.approx(min(-x.score for x in move.used), abs=0.0051)


def test_a_crowded_cky_chart_opens_with_even_cells_that_count_what_they_hide():
    rules = "\n".join(f"{symbol} -> 'a'" for symbol in "ABCDEFGHIJKLMNOPQRTUVWXY")
    scene = scene_of(parse(read_grammar(f"S -> A L\n{rules}"), "a a", "cky", record=True))
    assert [tab.title for tab in scene.tabs[:2]] == ["Cells", "Chart"]
    combine = next(move for move in scene.moves if move.verb == "combine")
    lit = {
        str(s.item): text for s, _, text in shown(scene.tabs[0].panels[0], combine.end) if s.item
    }
    assert {"A[0,1]", "L[1,2]", "S[0,2]"} <= lit.keys()
    cells = [text for *_, text in shown(scene.tabs[0].panels[0], combine.end) if "more" in text]
    assert [text[0] for text in cells] in (["A", "L"], ["L", "A"])
    assert {text.count(",") + int(text.split()[-2]) for text in cells} == {24}


@pytest.mark.parametrize("algorithm", ["astar", "iterative-cky"])
def test_an_outside_tree_is_drawn_round_a_word_that_the_grammar_lacks(algorithm):
    grammar = read_grammar("S -> 'a' [0.5] | S S [0.5]")
    scene = scene_of(parse(grammar, "a b", algorithm, {"estimate": "sx"}, record=True))
    [panel] = next(tab for tab in scene.tabs if tab.title == "Outside tree").panels
    texts = [{text for *_, text in shown(panel, move.end)} for move in scene.moves]
    assert any({"a", "b"} <= each for each in texts)


def test_a_guided_dead_end_names_the_choice_that_led_to_it():
    grammar = read_grammar((ROOT / "grammars" / "garden-path.pcfg").read_text("utf-8"))
    scene = scene_of(parse(grammar, "the horse raced past fell", "pcfg-lr", record=True))
    last = scene.moves[-1]
    assert "by reduce V → 'raced'. The parse needs reduce Part → 'raced'" in last.says
    assert [*map(scene.name, last.used)] == ["V[2,3]"]


def test_the_blow_up_gives_copies_the_costs_that_the_search_then_pays():
    scene, checked = example("best-first: The search blows up"), 0
    for move in (move for move in scene.moves if move.verb == "repeat"):
        drawn = shown(scene.tabs[0].panels[0], move.end)
        listed = {text for *_, text in drawn if re.fullmatch(r"[\d.]+, [\d.]+ or [\d.]+", text)}
        [x] = move.made
        paid = sorted(x.score - y.score for y in scene.lives if getattr(y, "parent", None) is x)
        if listed:
            [costs] = listed  # every row has the same
            assert [*map(float, re.split(", | or ", costs))] == pytest.approx(paid, abs=0.0051)
            checked += 1
    assert checked > 50


def test_a_trail_strikes_out_the_choice_that_was_undone():
    scene = example("backtracking: Shift-reduce takes a wrong turn")
    panel, struck = scene.tabs[0].panels[0], []
    for move in scene.moves[:-1]:
        rows = panel.frames[dict(panel._shown)[move.end]].rows
        undone = (row for row in rows if not isinstance(row[0], str))
        struck += [(row[0].text, row[3].timeline[0][2]) for row in undone]
    no_parse = "undone: it led to no parse"
    assert struck == [("reduce S → NP VP", no_parse), ("reduce VP → V", no_parse)]
