"""The proof scene, and the proofs on the command line."""

import json
import operator
import re
from dataclasses import replace
from itertools import pairwise

import pytest

from engine.algorithms import breaks
from engine.classroom.links import fields_of, pack, setup_from, unpack
from engine.declaration import PROOF
from engine.proofs.verify import verify
from engine.run import run_broken
from engine.setups import Setup, examples
from engine.views import scene_of
from engine.views.saved import read_trace
from support.proof_runs import FAMILIES, sound_run
from support.scenes import check
from ui.work import trace_text

BROKEN = {e.setup.broken: e.setup for e in examples("proofs") if e.setup.broken}
TIME_FLIES = ("-g", "grammars/time-flies.pcfg", "time flies like an arrow")


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", FAMILIES)
def test_random_runs_play_sound_or_broken(algorithm):
    for seed in range(12):
        run = sound_run(algorithm, seed, 4)
        assert "first violation" not in check(scene_of(run, PROOF))["marks"]
        for name in (each.name for each in run.algorithm.breaks):
            played = check(scene_of(run_broken(run.algorithm, run.job, name, True)))
            assert breaks()[name].label in played["title"]


@pytest.mark.parametrize(
    "title", ["Each edge is finished at its best", "The frontier of Theorem 1"]
)
def test_a_sound_run_has_a_witness_at_every_pop(title):
    run = next(e.setup for e in examples("proofs") if e.title == title).run()
    scene = scene_of(run, PROOF)
    for chain in verify(run).chains:
        move = scene.move_at(chain.step)
        assert move.says.startswith("✓") and move.conclusion.item == chain.item
        assert chain.witness in (chain.item, *(term.item for term in move.premises))


def card(move):
    links = zip(move.relations, move.premises, strict=True)
    return " ".join([move.conclusion.figure, *(f"{s} {t.label} {t.figure}" for s, t in links)])


def test_the_page_opens_on_a_short_run():
    assert len(scene_of(examples("proofs")[0].setup.run(), PROOF).moves) <= 40


def test_the_witness_is_the_edge_that_should_have_gone_first():
    scene = scene_of(BROKEN["fifo-agenda"].run())
    [step] = scene.marks["cause"]
    move = scene.move_at(step)
    assert card(move) == ("0.000207 < a waiting part 0.018 ≥ its best derivation 0.00288")
    assert move.says == "✗ Popped too early. It jumps ahead of a better item that waits."
    assert "S[0,5] is finished with 0.000207" in scene.narration[step]
    assert "Wrong answer" in scene.outcome


NUMBER = r"(−?\d+(?:\.\d+)?(?:e[-−]\d+)?)"
TRUE_OF = {"≤": operator.le, "≥": operator.ge, "<": operator.le, ">": operator.ge}  # once rounded
CONTRADICTED = Setup(
    "dp-best-first",
    sentence="cats/N chase/V the/D big/A dog/N",
    model="table",
    costs="s1t s0t s0lct | shift left right\n- * * | 0 9 9\nD N * | 4 0 6\nA N * | 4 1 3\n"
    "N V * | 2 1 5\nV N D | 3 7 0\nV N A | 3 7 4\nD A * | 1 2 2\n* * * | 2 3 3",
)


def is_true(first, sign, second):
    if first == "true":  # the one figure of the boolean semiring
        return second == "true"
    return TRUE_OF[sign](*(float(each.replace("−", "-").split()[0]) for each in (first, second)))


@pytest.mark.slow
@pytest.mark.parametrize("broken", breaks().values(), ids=breaks())
def test_each_tick_is_true_of_the_numbers_beside_it(broken):
    runs = [sound_run(broken.shown_on, seed, 4) for seed in range(4)] + [BROKEN[broken.name].run()]
    runs += [CONTRADICTED.run()] * (broken.shown_on == "dp-best-first")
    ticks = links = 0
    for run in (run_broken(each.algorithm, each.job, broken.name, True) for each in runs):
        scene, verdict = scene_of(run), verify(run)
        chains = {chain.step: chain for chain in verdict.chains}
        failed = {check.statement.name for check in verdict.checks if check.violations}
        [lines] = [tab.panels[0].frames[0] for tab in scene.tabs if tab.title == "Argument"]
        for step, state, text in (change for _, cell in lines.rows for change in cell.timeline):
            if state != "good":
                continue
            ticks += 1
            for comparison in re.findall(rf"{NUMBER} ([≤≥<>]) {NUMBER}", text):
                assert is_true(*comparison) and (comparison[1] in "≤≥" or "will fail" in text), text
            if waits := re.search(rf"waits with {NUMBER}", text):
                witness = chains[step].witness
                held = run.history.best(witness, step - 1)
                assert witness in run.history.holds(held.container, step - 1)
                assert waits[1] == scene.show(verdict.truth.logged(held)).split()[0], text
            assert "No merge" not in text or not failed & {"signature", "safe-signature"}
        for move in (move for move in scene.moves if move.says[:1] in "✓✗" and move.verb == "pop"):
            figures = [t.figure.rpartition("= ")[2] for t in (move.conclusion, *move.premises)]
            for sign, (left, right) in zip(move.relations, pairwise(figures), strict=False):
                if left and right:
                    links += 1
                    assert is_true(left, sign, right), card(move)
                    assert move.says[0] == "✗" or sign in "≤≥", card(move)
    assert ticks and (links or not runs[0].counters["pop"])


@pytest.mark.parametrize("name", breaks())
def test_a_link_and_a_trace_carry_the_broken_assumption(name):
    setup = setup_from(unpack(pack(fields_of(replace(BROKEN[name], view="")))), "The link")
    text = trace_text(setup, 5000)
    saved, scene = json.loads(text), read_trace(text)
    assert (saved["result"]["broken"], saved["result"]["unsound"]) == (name, name != "inside-only")
    assert ("Unsound" in scene["title"]) == (name != "inside-only")
    assert breaks()[name].label in str(scene["footer"])
    if failed := verify(setup.run()).first_failed:
        assert scene["marks"]["first violation"] == [failed.step]


def test_a_scene_too_large_for_the_oracle_says_so():
    played = check(scene_of(Setup("agenda", "S -> S a | a", "a " * 41).run(), PROOF))
    assert "Not checked" in played["outcome"]
    assert "✓ " not in str(played["footer"]) + played["outcome"]


def test_verify_prints_each_check(cli):
    status, out, _ = cli("parse", *TIME_FLIES, "--verify", "--json")
    result = json.loads(out)
    assert status == 0 and "unsound" not in result
    assert {(each["holds"], each["step"]) for each in result["checks"]} == {(True, None)}


def test_a_broken_run_is_labelled_and_fails_its_checks(cli, tmp_path):
    page = tmp_path / "run.html"
    status, out, _ = cli("parse", *TIME_FLIES, "--break", "fifo-agenda", "--html", page)
    assert status == 0 and out.startswith("Unsound: fifo-agenda")
    assert "(Unsound: fifo-agenda) · Parsescope</title>" in page.read_text("utf-8")
    status, out, _ = cli("parse", *TIME_FLIES, "--break", "fifo-agenda", "--verify")
    assert status == 1
    assert (
        "first at step 210" in out and "line 7" in out and "A best parse: (S (NP (N time))" in out
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("parse", *TIME_FLIES, "--break", "lifo"), "fifo-agenda, score-gain"),
        (("parse", *TIME_FLIES, "-a", "cky", "--break", "late-rule"), "Use agenda"),
        (("parse", *TIME_FLIES, "--break", "copied-lefts"), "parses with a model"),
        (("counterexample", "lifo"), "fifo-agenda, score-gain"),
    ],
)
def test_a_wrong_assumption_is_bad_input(cli, arguments, message):
    status, _, error = cli(*arguments)
    assert status == 2 and message in error


def test_a_counterexample_can_be_run_again_from_its_json(cli, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    flags = ("--json", "--open", "--html", tmp_path / "x.html")
    status, out, _ = cli("counterexample", "right-prefix", *flags)
    assert opened == [(tmp_path / "x.html").resolve().as_uri()]
    found = json.loads(out)
    assert status == 0 and found["found"] and found["returned"] < found["optimum"]
    assert "Unsound" in (tmp_path / "x.html").read_text("utf-8")
    (tmp_path / "model.costs").write_text(found["costs"])
    again = ("parse", "-a", found["algorithm"], "-m", tmp_path / "model.costs", found["sentence"])
    assert json.loads(cli(*again, "--json")[1])["logprob"] == found["optimum"]
    broken = cli(*again, "--json", "--break", "right-prefix")[1]
    assert json.loads(broken)["logprob"] == found["returned"]


def test_a_search_that_finds_nothing_says_so(cli, monkeypatch):
    monkeypatch.setattr("engine.checking.counterexample._MOST_TRIES_IF_SOUND", 30)
    status, out, _ = cli("counterexample", "inside-only", "--json")
    assert status == 0 and json.loads(out)["found"] is False
