"""The estimates, the passes, the kernel, Earley's items and induction."""

import json
import math
from itertools import product
from unittest.mock import patch

import nltk
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine import Tree, load_grammar, parse, read_grammar
from engine.algorithms import find_algorithm
from engine.base.paths import GRAMMARS
from engine.base.wording import bold
from engine.formats.corpora import BUNDLED, bundled_treebank
from engine.grammar.induction import induce, over_tags, unannotated
from engine.run import execute, make_job
from engine.topics.charts.binary import BinaryGrammar
from engine.topics.cky import summaries
from engine.topics.cky.estimates import SidesEstimate
from engine.topics.cky.search import Passes
from engine.topics.cky.summaries import HOLE, estimate_for, optimistic_tree
from engine.views import scene_of
from support.brute_force import all_trees, problems
from support.live import search_of


def edges_of(tree, start=0):
    """(edge, subtree) for every node."""
    yield (tree.label, start, start + len(tree.leaves())), tree
    for child in tree.children:
        if isinstance(child, Tree):
            yield from edges_of(child, start)
            start += len(child.leaves())


def job_for(grammar, words, name="astar", options=None):
    return make_job(find_algorithm(name), grammar, words, options or {})


@settings(max_examples=80)
@given(problems(), st.booleans())
def test_every_estimate_is_admissible_and_consistent(problem, compact):
    grammar, words = problem
    job, binary = job_for(grammar, words), BinaryGrammar.of(grammar).grammar
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(summaries, "_LARGE", 0 if compact else 400)
        patch.setattr(summaries, "_LONGEST_CONTEXT", 3 if compact else 30)
        estimates = [estimate_for(job, name) for name in ("sx-tags", "sx", "none")]
    outside = {}
    for score, tree in all_trees(binary, words):
        for edge, subtree in edges_of(tree):
            outside[edge] = max(outside.get(edge, -math.inf), score - binary.logprob(subtree))
    for edge, true in outside.items():
        assert true - 1e-9 <= estimates[0](edge) <= estimates[1](edge) + 1e-9
        assert true - 1e-9 <= SidesEstimate(job, scored=True)(edge) <= estimates[2](edge)
    for estimate in [*estimates, SidesEstimate(job, scored=True)]:
        run = execute(find_algorithm("astar"), job, True, estimate=estimate)
        hopes = [e.score + estimate(e.item) for e in run.events if e.kind == "pop"]
        assert hopes == pytest.approx(sorted(hopes, reverse=True))


@settings(max_examples=40)
@given(problems(), st.sampled_from(["sx", "sx-tags"]))
def test_the_optimistic_tree_has_the_score_of_the_estimate(problem, name):
    grammar, words = problem
    binary, estimate = BinaryGrammar.of(grammar), estimate_for(job_for(grammar, words), name)
    weights = {(rule.lhs, rule.rhs): rule.logprob for rule in binary.grammar.rules}
    for symbol, i, j in product(binary.names, range(len(words)), range(1, len(words) + 1)):
        if i < j and (found := optimistic_tree(estimate, (symbol, i, j))):
            leaves = [n for n in found.tree.subtrees() if n.children in ((), (HOLE,))]
            assert (leaves[i], len(leaves)) == (Tree(symbol, [HOLE]), len(words) - (j - i) + 1)
            tags = [binary.number[leaf.label] for leaf in leaves[:i] + leaves[i + 1 :]]
            score = estimate.words_outside(i, j) + sum(estimate.tables.best_of_tag[tags])
            if found.side:
                left = found.side == "left"
                score += estimate.tags_at(i - 1 if left else j)[tags[i - left]]
            inner = [node for node in found.tree.subtrees() if node not in leaves]
            score += sum(weights[n.label, tuple(c.label for c in n.children)] for n in inner)
            assert found.tree.label == grammar.start
            assert score == pytest.approx(estimate((symbol, i, j)))


@settings(max_examples=60)
@given(problems())
def test_the_loop_and_the_kernel_fill_the_same_chart(problem):
    kernel, loop = (parse(*problem, "cky", {"loop": on}) for on in (False, True))
    assert kernel.counters == loop.counters | {"relax": None}
    kernel, loop = search_of(kernel), search_of(loop)
    for j in range(len(problem[1]) + 1):
        for i in range(j):
            assert kernel.cells(i, j) == pytest.approx(loop.cells(i, j))


@settings(max_examples=200)
@given(problems(), st.sampled_from([0, 15, 30, 60, 120, 10**6]))
def test_the_kernel_reads_the_loops_tree_however_little_it_may_keep(problem, room):
    with patch("engine.topics.cky.kernel._MOST_KEPT", room):
        kernel, loop = (parse(*problem, "cky", {"loop": on}) for on in (False, True))
    assert (kernel.tree, kernel.counters) == (loop.tree, loop.counters | {"relax": None})


def test_passes_grow_until_one_parses_and_the_ideal_one_is_least():
    problem = load_grammar(GRAMMARS / "headlines.pcfg"), "police help dogs in boats"
    run = parse(*problem, "iterative-cky", {"step": 1, "estimate": "sx"}, record=True)
    *failed, last = run.fact(Passes).done
    assert len(failed) > 2 and last.threshold <= run.logprob < failed[-1].threshold
    assert [each.edges for each in failed] == sorted(each.edges for each in failed)
    assert sum(each.edges for each in run.fact(Passes).done) == run.counters["items"]
    for event in run.events:
        if event.kind in ("push", "prune"):
            inside, estimate, threshold = event.detail
            assert (inside + estimate < threshold) == (event.kind == "prune")
    [ideal] = parse(*problem, "iterative-cky", {"ideal": True, "estimate": "sx"}).fact(Passes).done
    assert ideal.parsed and ideal.edges < last.edges
    assert ideal.threshold == pytest.approx(run.logprob)


@pytest.mark.parametrize("name", ["astar", "iterative-cky"])
def test_an_estimate_that_is_too_low_loses_the_best_parse(name):
    problem = load_grammar(GRAMMARS / "attachment.pcfg"), "she ate the fish with chips"
    swapped = execute(
        find_algorithm(name),
        job_for(*problem, name),
        True,
        estimate=lambda edge: -50.0 * (edge == ("NP", 2, 6)),
    )
    assert swapped.logprob < parse(*problem, name).logprob
    assert scene_of(swapped).to_json()["steps"]["kind"][-1] == "goal"


def iterative_scene(**options):
    grammar = load_grammar(GRAMMARS / "headlines.pcfg")
    return scene_of(
        parse(grammar, "police help dogs in boats", "iterative-cky", options, record=True)
    )


def test_the_table_of_passes_adds_up():
    scene = iterative_scene(step=0.3, estimate="sx")
    [panel] = next(tab for tab in scene.tabs if tab.title == "Passes").panels
    edges = sum(int(row[2].text) for row in panel.frames[0].rows)
    assert panel.caption.text == f"All passes keep {edges} edges. Plain CKY keeps 31."


def test_a_card_multiplies_probabilities_and_an_edge_is_over_the_line_if_it_is_kept():
    scene = iterative_scene(step=3, estimate="sx")
    tests = [move for move in scene.moves if move.verb in ("keep", "prune")]
    assert len(tests) == scene.run.counters["push"] + scene.run.counters["prune"]
    [case], (_, panel) = (tab.panels for tab in scene.tabs if tab.title in ("Best case", "Chart"))
    for move in tests:
        product = math.prod(float(term.figure) for term in move.premises)
        assert product == pytest.approx(float(move.conclusion.figure), rel=0.01)
        shapes = panel.frames[dict(panel._shown)[move.end]].shapes
        [line] = (shape for shape in shapes if shape.text.startswith("threshold"))
        event = scene.history.event(move.end)
        best = scene.show(event.score + event.detail.estimate)
        ys = [shape.y for shape in shapes if shape.item == event.item]
        at = next(shape.y for shape in shapes if shape.y in ys and shape.text == best)
        is_over = float(best) >= float(line.text.split()[1])
        assert is_over == (at < line.y) == (move.verb == "keep")
        texts = [shape.text for shape in case.frames[dict(case._shown)[move.end]].shapes]
        side = "reaches" if is_over else "is under"
        verdict = bold(f"{best} {side} {event.container}’s threshold, {line.text.split()[1]}")
        assert (verdict in texts) == (best != "0")  # no threshold would keep a hopeless edge


def test_a_released_lesson_can_still_quote_a_log():
    scene = iterative_scene(step=3, estimate="sx")
    assert "inside −2.53 + estimate −6.90 = −9.43" in " ".join(scene.formerly().narration)
    assert "−" not in " ".join(scene.narration)


def test_a_tighter_estimate_finishes_fewer_edges():
    problem = load_grammar(GRAMMARS / "headlines.pcfg"), "police help dogs in boats"
    none, sx, tags = (
        parse(*problem, "astar", {"estimate": name}).counters["pop"]
        for name in ("none", "sx", "sx-tags")
    )
    assert parse(*problem, "knuth").counters["pop"] == none > sx > tags


@settings(max_examples=60)
@given(problems(empties=False))
def test_earley_completes_what_nltk_does(problem):
    grammar, words = problem
    assume(grammar.words.issuperset(words))
    chart = nltk.EarleyChartParser(grammar.to_nltk()).chart_parse(words)
    theirs = {
        (str(edge.lhs()), *edge.span())
        for edge in chart.edges()
        if edge.is_complete() and isinstance(edge.lhs(), nltk.Nonterminal)
    }
    for lookahead in (True, False):
        run = parse(*problem, "earley", {"lookahead": lookahead}, count=True, record=True)
        finished = [event.item for event in run.events if event.kind == "pop"]
        assert {item for item in finished if isinstance(item[0], str)} == theirs


def test_earley_keeps_prefix_and_inside_scores_apart():
    grammar = read_grammar("S -> 'a' B [0.5] | 'c' [0.5]\nB -> 'b' [0.2] | 'c' [0.8]")
    pushes = [e for e in parse(grammar, "a b", "earley", record=True).events if e.kind == "push"]
    assert [e.line for e in pushes] == ["axiom", "scan", "predict", "scan", "complete"]
    assert [math.exp(e.detail.prefix) for e in pushes] == pytest.approx([0.5, 0.5, 0.1, 0.1, 0.1])
    assert [math.exp(e.score) for e in pushes] == pytest.approx([0.5, 0.5, 0.2, 0.2, 0.1])


@pytest.mark.slow
@settings(max_examples=25)
@given(problems())
def test_any_run_can_be_shown(problem):
    for name in ("cky", "iterative-cky", "knuth", "astar", "earley"):
        played = scene_of(parse(*problem, name, record=True)).to_json()
        json.dumps(played, allow_nan=False)
        assert not any("nan" in text.split() for text in played["steps"]["narration"])


def test_a_cycle_has_k_best_though_it_has_no_count():
    cycle = "".join(f"B{n} -> B{n + 1} [1.0]\n" for n in range(20))  # the last trees are 1,200 deep
    grammar = read_grammar(f"S -> A [1.0]\nA -> B0 [0.5] | 'k' [0.5]\n{cycle}B20 -> A [1.0]")
    run = parse(grammar, "k", "cky", count=True, best=60)
    assert run.parses == "infinite"
    assert run.answer.best[-1][0] == pytest.approx(60 * math.log(0.5))


@settings(max_examples=60)
@given(problems(), st.sampled_from([1, 2, 3, 30]))
def test_the_arcs_near_the_best_tree_hold_the_k_best(problem, k):
    near, whole = (parse(*problem, "cky", best=k, count=on).answer.best for on in (False, True))
    assert [score for score, _ in near] == pytest.approx([score for score, _ in whole])


TREES = [sentence.tree for sentence in bundled_treebank()]


def test_induction_agrees_with_nltk():
    productions = [p for tree in TREES for p in Tree("TOP", [tree]).to_nltk().productions()]
    theirs = nltk.induce_pcfg(nltk.Nonterminal("TOP"), productions).productions()
    ours = induce([Tree("TOP", [tree]) for tree in TREES], rare=0).to_nltk().productions()
    assert {(p.lhs(), p.rhs()): p.prob() for p in ours} == pytest.approx(
        {(p.lhs(), p.rhs()): p.prob() for p in theirs}
    )


@pytest.mark.parametrize("horizontal", [None, 0, 1])
def test_annotations_come_off_again(horizontal):
    tree = Tree.from_nltk(nltk.Tree.fromstring("(S (NP (D a) (J b) (K c) (N d)) (VP (V e)))"))
    grammar = induce([tree], tags=True, parent=True, horizontal=horizontal)
    found = parse(grammar, "D J K N V", "cky").tree
    assert "NP^S" in str(found) and unannotated(found) == over_tags(tree)
    assert (parse(grammar, "D J J K N V", "cky").status == "parsed") == (horizontal == 0)


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        (["--tags"], "DT NN VBZ ."),
        (["--parent", "--horizontal", "1"], "The wug glorped ."),
    ],
)
def test_an_induced_file_parses_unseen_input(cli, tmp_path, settings, sentence):
    out = tmp_path / "induced.pcfg"
    assert cli("induce", *BUNDLED.glob("*.mrg"), "--out", out, *settings)[0] == 0
    status, printed, _ = cli("parse", "-a", "cky", "-g", out, sentence, "--json", "--best", 3)
    assert status == 0 and len(json.loads(printed)["best"]) == 3


def test_induction_strips_traces_and_function_tags(cli, tmp_path):
    (tmp_path / "a.mrg").write_text(
        "( (S (NP-SBJ-1 (NNS owls)) (VP (VBD flew) (NP (-NONE- *-1)) (ADVP-TMP=2 (RB late)))) )"
    )
    assert cli("induce", tmp_path / "a.mrg", "--out", tmp_path / "a.pcfg", "--tags")[0] == 0
    run = parse(load_grammar(tmp_path / "a.pcfg"), "NNS VBD RB", "cky")
    assert "(S (NP (NNS NNS)) (VP (VBD VBD) (ADVP (RB RB))))" in str(run.tree)


def test_induction_refuses_dependencies(cli, tmp_path):
    (tmp_path / "a.dp").write_text("owls\tNNS\t2\nhoot\tVBP\t0\n")
    status, _, error = cli("induce", tmp_path / "a.dp", "--out", tmp_path / "out.pcfg")
    assert status == 2 and "no constituency trees" in error
