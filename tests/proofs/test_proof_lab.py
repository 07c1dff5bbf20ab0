"""A user's own idea: its counterexample, its cause, and the checks that should name it."""

import json
import math
from dataclasses import replace

import pytest
from nltk import ViterbiParser

from engine import parse, read_grammar
from engine.algorithms import algorithms
from engine.base.paths import EXAMPLES as BUNDLED
from engine.base.wording import unmarked
from engine.checking import counterexample
from engine.checking.counterexample import search_from, search_inputs
from engine.classroom.links import setup_from, unpack
from engine.declaration import PROOF
from engine.proofs.verify import argument_of, verify
from engine.run import run_broken
from engine.setups import TABLE, Setup, examples
from engine.topics.agenda.checks import rule_witnesses
from engine.views import scene_of
from support.proof_runs import sound_run, text_at

EXAMPLES = {example.title: example.setup for example in examples("proofs", True)}
BROKEN = {setup.broken: setup for setup in EXAMPLES.values()}
PER_WORD = EXAMPLES["Your priority: score per word"]


def checks_of(run):
    return {check.statement.name: check for check in verify(run).checks}


@pytest.fixture
def few_tries(monkeypatch):
    monkeypatch.setattr(counterexample, "MOST_TRIES", 60)
    monkeypatch.setattr(counterexample, "_SECONDS_A_CASE", 600)
    monkeypatch.setattr(counterexample, "SECONDS", 600)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "sound", "unsound"),
    [
        ("knuth", "inside", "inside / width"),
        ("astar", "inside + 0.5*estimate", "inside + 2*estimate"),
        ("best-first", "prefix + j", "prefix / step"),
        ("dp-best-first", "inside", "prefix - 3*j"),
    ],
)
def test_the_search_tells_a_sound_priority_from_an_unsound_one(
    algorithm, sound, unsound, cli, few_tries
):
    def search(priority):
        status, out, _ = cli(
            "counterexample", "-a", algorithm, "-o", f"priority={priority}", "--json"
        )
        assert status == 0
        return json.loads(out)

    nothing = search(sound)
    assert (nothing["found"], nothing["tried"], nothing["unsound"]) == (False, 60, None)
    assert "no proof" in nothing["message"] and nothing["work"]["standard_pops"] > 0
    assert (nothing["work"]["pops"] == nothing["work"]["standard_pops"]) == (algorithm == "knuth")
    found = search(unsound)
    assert found["found"] and found["returned"] < found["optimum"]
    assert found["words"] <= 5 and found["rules"] <= 6 and found["cause"]["line"]
    setup = setup_from(unpack(found["link"].partition("=")[2]), "The link")
    assert setup.run().logprob == found["returned"]
    assert replace(setup, options={}).run().logprob == pytest.approx(found["optimum"])
    if setup.grammar:
        [best] = ViterbiParser(read_grammar(setup.grammar).to_nltk()).parse(setup.sentence.split())
        assert math.log(best.prob()) == pytest.approx(found["optimum"])


def test_a_signature_is_tried_on_models_like_the_users(few_tries):
    setup = EXAMPLES["Your signature: the top tag alone"]
    assert "s1t" in search_from(setup).setup.costs
    assert not search_from(replace(setup, options={"signature": "s0t s1t"})).setup
    assert search_inputs("dp-best-first", {"signature": "s0t s1t"}).setup
    assert search_inputs("dp-beam", {"signature": "span"}).setup


@pytest.mark.parametrize(
    ("file", "old", "new", "field"),
    [
        ("cky.py", "range(i + 1, j)", "range(i + 1, min(j, i + 3))", "optimum"),
        ("cky.py", "    binary = [", "    print(1 / (len(words) - 3))\n    binary = [", "error"),
        (
            "shift_reduce.py",
            "(trace)",
            "(trace, order=lambda x, s: -s - 3 * x.config.end)",
            "optimum",
        ),
    ],
)
def test_a_users_parser_gets_the_same_search(file, old, new, field, cli, tmp_path, few_tries):
    source, mine = BUNDLED / "parsers" / file, tmp_path / "mine.py"
    mine.write_text(source.read_text("utf-8").replace(old, new), "utf-8")
    status, out, _ = cli("counterexample", "-a", mine, "--json", "--html", tmp_path / "x.html")
    found = json.loads(out)
    assert status == 0 and found["found"] and found[field] and (tmp_path / "x.html").exists()
    assert found["returned"] is None or found["returned"] < found["optimum"]
    if file == "cky.py":
        assert not json.loads(cli("counterexample", "-a", source, "--json")[1])["found"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "nothing to test"),
        (("-a", "knuth", "-o", "priority=inside / wdth"), "column 10: There is no variable"),
        (("-a", "cky", "-o", "priority=inside"), "no option “priority”"),
        (("-a", "knuth", "-m", "bundled"), "Leave -m out"),
        (("fifo-agenda", "-a", "knuth", "-o", "priority=inside"), "replaces the priority"),
    ],
)
def test_a_search_that_cannot_start_says_why(arguments, message, cli):
    status, _, error = cli("counterexample", *arguments)
    assert status == 2 and message in error


NAMED_BY = {
    "fifo-agenda": "agenda-order",
    "score-gain": "no-score-gain",
    "late-word": "word-introduction",
    "late-rule": "rule-introduction",
    "no-right-expansion": "all-reductions",
    "copied-lefts": "all-reductions",
    "right-prefix": "true-prices",
    "coarse-signature": "safe-signature",
    "negative-cost": "superiority",
    "inadmissible-estimate": "upper-bound",
}
BREAKS = [(a.name, b.name) for a in algorithms().values() for b in a.breaks if not b.sound]


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "name"), BREAKS)
def test_a_break_is_named_by_its_own_check_and_its_own_line(algorithm, name):
    """The cause is found from the log alone, so this does not follow from the break's name."""
    runs = [sound_run(algorithm, seed) for seed in range(40)]
    runs = [run_broken(run.algorithm, run.job, name, True) for run in runs]
    runs.append(replace(BROKEN[name], algorithm=algorithm, options={}).run())
    if not any(verify(run).wrong_answer for run in runs):
        runs.append(search_inputs(algorithm, {}, name, seconds=600).setup.run())
    wrong = [(run, verdict) for run in runs if (verdict := verify(run)).wrong_answer]
    assert wrong
    for run, verdict in wrong:
        assert NAMED_BY[name] in [
            check.statement.name for check in verdict.checks if check.violations
        ]
        assert argument_of(run).line_with(verdict.cause.failed) == argument_of(run).line_of(name)


def test_superiority_covers_the_actions_that_the_run_never_took():
    costs = "s1t s0t | shift left right\na b | 5 6 8\nb c | 2 6 8\na c | 9 1 6"
    setup = Setup("best-first", sentence="a b c", model=TABLE, costs=costs)
    assert checks_of(setup.run())["superiority"].holds
    [finding] = checks_of(replace(setup, broken="negative-cost").run())["superiority"].violations
    assert finding.values == ("left", "[a  (b ← c)]", 4.0)  # 1 − 5, as a score


def test_a_check_with_no_instance_says_so(cli):
    one_word = "parse", "-a", "dp-best-first", "-m", "attachment.costs", "she/N", "--verify"
    status, out, _ = cli(*one_word, "-o", "lazy=true", "--json")
    checks = {check["name"]: check for check in json.loads(out)["checks"]}
    for name in ("signature", "delay", "all-reductions", "vertical-monotonicity"):
        said = checks[name]["holds"], checks[name]["instances"], checks[name]["message"]
        assert said == (None, 0, "nothing to check")
    assert status == 0 and checks["stepwise-optimality"]["instances"] == 2
    assert "nothing to check  One state, one future" in cli(*one_word)[1]


def test_an_unsafe_signature_shows_two_stacks_and_an_unbounded_one_its_growth():
    setup = EXAMPLES["Your signature: the top tag alone"]
    for algorithm in ("dp-best-first", "dp-beam"):
        scene = scene_of(replace(setup, algorithm=algorithm).run(), PROOF)
        said = text_at(scene, "Signature", 0)
        assert "[she] [ate] [fish] and [she ate] [fish]" in unmarked(said)
        assert "shift costs 2," in said and "shift costs 5," in said  # the rows “V N P” and “* * *”
    checks = checks_of(EXAMPLES["Your signature: the whole stack"].run())
    assert [name for name, check in checks.items() if check.violations] == ["bounded"]
    assert (
        checks["safe-signature"].holds and "6, 10 and 18" in checks["bounded"].violations[0].values
    )
    hidden = checks_of(replace(setup, options={"signature": "s1t"}).run())
    assert hidden["horizontal-monotonicity"].holds is hidden["safe-signature"].holds is False


def test_the_cause_has_the_numbers_that_the_grammar_gives():
    run = PER_WORD.run()
    cause, said = verify(run).cause, text_at(scene_of(run), "Cause", 0)
    assert (cause.item, cause.witness, cause.failed) == (("VP", 1, 6), ("NP", 2, 6), "gain")
    noun_phrase = parse(run.job.grammar.with_start("NP"), "the fish with chips", "cky").logprob
    verb_phrase = parse(run.job.grammar.with_start("VP"), "ate the fish with chips", "cky").logprob
    assert f"{noun_phrase / 4:.3f} < {verb_phrase / 5:.3f}".replace("-", "−") in said
    assert "Popped with 0.00121" in said and "Better: 0.00181" in said


@pytest.mark.parametrize("title", ["Correct when finished", "The frontier of Theorem 1"])
def test_the_argument_follows_each_pop(title):
    scene = scene_of(EXAMPLES[title].run(), PROOF)
    for step in scene.beats[1:]:
        said = text_at(scene, "Argument", step)
        assert f"{scene.name(scene.events[step - 1].item)} is popped with" in said
        assert "✓" in said and "✗" not in said
    later = [s for s in scene.history.steps_of("push") if scene.move_at(s).verb != "pop"]
    assert "✓" not in text_at(scene, "Argument", later[-1])


@pytest.mark.parametrize(
    ("strategy", "witnesses"),
    [
        ("top-down", ["S → NP • VP [0,1]"]),
        ("bottom-up", ["V[1,2]"]),
        ("left-corner", ["S → NP • VP [0,1]", "V[1,2]"]),
    ],
)
def test_theorem_4_finds_the_witness_of_each_strategy(strategy, witnesses):
    setup = EXAMPLES[f"Theorem 4: {strategy}"]
    run = setup.run()
    rules = {str(each.rule): each for each in rule_witnesses(verify(run).truth, strategy)}
    assert [*map(str, rules["VP → • V NP [1,1]"].witnesses)] == witnesses
    assert checks_of(run)["rule-witness"].instances == len(rules) == 6
    assert checks_of(replace(setup, broken="late-rule").run())["rule-witness"].holds is False
    scene = scene_of(run, PROOF)
    ticks = [text_at(scene, "Theorem 4", step).count("✓") for step in scene.marks["rule witness"]]
    assert ticks == sorted(set(ticks)) and ticks[-1] == 12
