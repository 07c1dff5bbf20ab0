"""Inside-outside against listed trees, plain iteration, derivatives and closed forms."""

import json
import math
from collections import Counter
from random import Random

import pytest
from hypothesis import assume, given, settings
from pytest import approx

from engine import Grammar, Terminal, Tree, parse, read_grammar
from engine.grammar.cfg import rule_of
from engine.setups import examples
from engine.views import scene_of
from support.brute_force import all_trees, count_trees, problems, random_grammar, random_sentence
from support.scenes import check


def summed(grammar, words):
    return parse(
        read_grammar(grammar) if isinstance(grammar, str) else grammar,
        words,
        "inside-outside",
        record=True,
    )


def counts_of(run):
    return {each["rule"]: each["count"] for each in run.to_json()["rules"]}


def spans(tree, start=0):
    yield tree.label, start, start + len(tree.leaves())
    for child in tree.children:
        if isinstance(child, Tree):
            yield from spans(child, start)
        start += len(child.leaves()) if isinstance(child, Tree) else 1


def iterated(grammar, words):
    """The sum over ever taller trees, on the rules as written. None if it is slow to settle."""
    places = [(i, j) for j in range(len(words) + 1) for i in range(j + 1)]
    sums = {}
    for _ in range(150):

        def over(symbols, i, j, sums=sums):
            if not symbols:
                return float(i == j)
            first, *rest = symbols
            if isinstance(first, Terminal):
                return over(rest, i + 1, j) if i < j and words[i] == first.text else 0.0
            return sum(
                sums[first, i, k] * over(rest, k, j)
                for k in range(i, j + 1)
                if sums.get((first, i, k))
            )

        new = {
            (lhs, i, j): sum(math.exp(rule.logprob) * over(rule.rhs, i, j) for rule in rules)
            for lhs, rules in grammar.by_lhs.items()
            for i, j in places
        }
        if all(abs(value - sums.get(key, 0)) <= 1e-11 * value for key, value in new.items()):
            return new[grammar.start, 0, len(words)]
        sums = new
    return None


def test_astronomers_saw_stars_with_ears():
    [run] = (e.setup.run() for e in examples("inside-outside") if e.title == "Two trees, one sum")
    result = run.to_json()
    assert math.exp(result["total"]) == approx(0.0009072 + 0.0006804, rel=1e-12)
    assert math.exp(result["logprob"]) == approx(0.0009072, rel=1e-12)
    assert counts_of(run)["NP → NP PP"] == approx(0.0009072 / 0.0015876)


@settings(max_examples=120)
@given(problems())
def test_everything_is_a_sum_over_the_listed_trees(problem):
    assume(count_trees(*problem) not in (0, "infinite"))
    grammar, run = problem[0], summed(*problem)
    trees = [(math.exp(score), tree) for score, tree in all_trees(*problem)]
    total = sum(p for p, _ in trees)
    edges, uses, symbols = Counter(), Counter(), Counter()
    for p, tree in trees:
        for span in spans(tree):
            edges[span] += p / total
        for node in tree.subtrees():
            uses[rule_of(node)] += p / total
            symbols[node.label] += p / total
    assert run.to_json()["total"] == approx(math.log(total))
    posteriors = {e.item: math.exp(e.detail.posterior) for e in run.events if e.line == "outside"}
    assert {e: p for e, p in posteriors.items() if p and "‹" not in e.label} == approx(edges)
    assert counts_of(run) == approx({str(r): uses[r[:2]] for r in grammar.rules if r[:2] in uses})
    after = sum(
        math.prod(uses[rule_of(node)] / symbols[node.label] for node in tree.subtrees())
        for _, tree in trees
    )
    assert run.to_json()["reestimated_total"] == approx(math.log(after), abs=1e-9)


def test_with_cycles_the_total_is_the_limit_and_the_counts_are_its_derivatives():
    random, tried = Random(5), 0
    while tried < 25:
        grammar = random_grammar(random)
        words = random_sentence(random, grammar, 3)
        if parse(grammar, words, count=True).parses != "infinite":
            continue
        if (total := iterated(grammar, words)) is None:
            continue
        tried += 1
        run, rule = summed(grammar, words), random.choice(grammar.rules)
        result = run.to_json()
        assert result["total"] == approx(math.log(total), abs=1e-8)
        assert result["reestimated_total"] >= result["total"] - 1e-9
        nudged = [r._replace(logprob=r.logprob - 1e-5) if r == rule else r for r in grammar.rules]
        slope = math.log(total / iterated(Grammar(nudged, "S"), words)) / 1e-5
        assert counts_of(run).get(str(rule), 0) == approx(slope, rel=2e-3, abs=1e-4)
        check(scene_of(run))


def test_a_cycle_that_plain_iteration_would_take_millions_of_rounds_over():
    run = summed("S -> S [0.9999999] | 'a' [0.00000005] | 'b' [0.00000005]", "a")
    assert math.exp(run.to_json()["total"]) == approx(0.5, rel=1e-6)
    assert counts_of(run)["S → S"] == approx(1e7, rel=1e-5)


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ("S -> A [1]\nA -> B [1] | 'a' [0.3]\nB -> A [1]", "A[0,1] and B[0,1]"),
        ("S -> A [1]\nA -> B [0.7] | A [0.3] | 'a' [0.3]\nB -> A [1]", "A[0,1] and B[0,1]"),
        ("S -> E 'a' [1]\nE -> E E [0.6] | [0.6]", "E[0,0]"),
        ("S -> S E [1] | 'a' [0.5]\nE -> E E [0.5] | [0.5]", "S[0,1]"),
    ],
)
def test_a_sum_that_diverges_is_named_and_the_best_tree_kept(rules, named):
    run = summed(rules, "a")
    assert json.loads(json.dumps(run.to_json(), allow_nan=False))["total"] == "infinite"
    assert run.tree == parse(read_grammar(rules), "a").tree
    assert any(f"derivations of {named} go round" in warning for warning in run.warnings)
    assert "diverges" in check(scene_of(run))["outcome"]


def test_a_divergence_that_no_parse_uses_does_no_harm():
    run = summed("S -> 'a' [0.5] | X 'b' [0.5]\nX -> X [1] | 'a' [0.5]", "a")
    assert run.to_json()["total"] == approx(math.log(0.5))
    assert counts_of(run) == {"S → 'a'": approx(1)}
    check(scene_of(run))


def test_a_finite_sum_can_have_infinite_counts():
    run = summed("S -> E 'a' [1]\nE -> E E [0.5] | [0.5]", "a")
    result = json.loads(json.dumps(run.to_json(), allow_nan=False))
    assert (result["total"], result["reestimated_total"]) == (approx(0, abs=1e-6), None)
    assert any("count is infinite" in warning for warning in run.warnings)
    check(scene_of(run))


def test_nothing_underflows():
    n = 14
    run = summed("S -> S S [0.25] | S [0.5] | 'a' [1e-200] | 'b' [0.25]", "a " * n)
    catalan = math.comb(2 * n - 2, n - 1) // n
    expected = math.log(catalan) + (n - 1) * math.log(0.5) + n * math.log(2e-200)
    assert run.to_json()["total"] == approx(expected, rel=1e-12)
    assert counts_of(run) == approx({"S → S S": n - 1, "S → S": 2 * n - 1, "S → 'a'": n})


def test_predict_asks_for_the_sum_of_two_ways():
    grammar = read_grammar("S -> S S [0.4] | 'a' [0.6]")
    [question] = scene_of(parse(grammar, "a a a", "inside-outside", record=True)).questions
    assert [choice.text for choice in question.choices if choice.right] == [
        "0.0691"
    ]  # 2 × 0.4² × 0.6³
    assert "0.0346" in [choice.text for choice in question.choices]


def test_each_card_works_out():
    grammar = read_grammar("S -> S S [0.3] | A [0.7]\nA -> S [0.2] | 'a' [0.8]")
    scene = scene_of(parse(grammar, "a a a", "inside-outside", record=True))
    assert scene.moves[-1].end == scene.end
    combine = {"×": math.prod, "+": sum, "÷": lambda pair: pair[0] / pair[1]}
    combine[""] = lambda figures: math.prod(figures[:-1]) / figures[-1]  # one use of a rule
    cards = [
        m for m in scene.moves if m.premises and all(t.figure for t in (*m.premises, m.conclusion))
    ]
    assert {move.verb for move in cards} >= {"solve", "outside", "count", "re-estimate"}
    for move in cards:
        worked = combine[move.sign]([float(term.figure) for term in move.premises])
        assert worked == pytest.approx(float(move.conclusion.figure), rel=0.02), move


@pytest.mark.slow
def test_a_long_unary_cycle_is_solved_without_a_dense_matrix(monkeypatch):
    monkeypatch.delattr("numpy.linalg.eigvals")
    rules = (f"A{n} -> A{(n + 1) % 1000} [0.5] | 'a' [0.5]" for n in range(1000))
    run = parse(read_grammar("\n".join(rules)), "a", "inside-outside")
    assert run.to_json()["total"] == pytest.approx(0, abs=1e-9)


def test_a_log_that_is_cut_inside_a_cycle_is_still_shown():
    grammar = read_grammar("S -> A [1.0]\nA -> B [0.5] | 'go' [0.5]\nB -> A [1.0]")
    for cap in range(1, 13):
        assert scene_of(parse(grammar, "go", "inside-outside", record=cap)).end == cap
