"""Many runs at once: rows, workers, fits, plots, families and plans."""

import csv
import io
import json
import math
import os
import pickle
import random
from collections import Counter
from dataclasses import replace
from itertools import count, islice

import pytest

from engine import InputError, algorithms, read_grammar
from engine.dependency import uploads
from engine.dependency.random_models import random_case
from engine.experiments import progress as progress_module
from engine.experiments.families import family
from engine.experiments.fits import fit, fit_rows
from engine.experiments.plan import Plan, plan_fields, plan_from, presets, run_plan, setup_of
from engine.experiments.plots import growth_figure
from engine.experiments.progress import Progress
from engine.experiments.rows import Series, as_csv, as_json, in_order
from engine.experiments.runner import run_all
from engine.experiments.summary import summarise
from engine.experiments.theory import TIMES, bound, meanings
from engine.experiments.verdicts import left_out, verdicts
from engine.lessons import every_example
from engine.links import pack, unpack
from engine.paths import GRAMMARS
from engine.run import parse
from engine.setups import Setup

EVENTS = ("push", "pop", "merge", "relax", "prune")
CATALAN = "S -> S S | a"
ATTACHMENT = (GRAMMARS / "attachment.pcfg").read_text("utf-8")


def case(name):
    """A grammar or model that the algorithm can use, with sentences that do and do not parse."""
    if algorithms()[name].needs == "model":
        table, sentence = random_case(3, 7)
        return table, [sentence, sentence[:5]]
    if name == "lr":
        return read_grammar("E -> E + n | n"), ["n + n + n", "n +"]
    return read_grammar(ATTACHMENT), ["she ate the fish with chips with a fork", "ate she"]


def every_setting():
    """Each algorithm as it comes, and with each option moved in turn."""
    for name, algorithm in algorithms().items():
        yield Series(name)
        for option in algorithm.options:
            others = [choice for choice in option.choices if choice != option.default]
            if isinstance(option.default, bool):
                others = [not option.default]
            elif option.name in ("bound", "width", "depth", "lookahead"):
                others = [2]
            yield from (Series(name, {option.name: value}) for value in others)


def untimed(rows):
    return [{name: value for name, value in row.items() if name not in TIMES} for row in rows]


@pytest.mark.parametrize("series", list(every_setting()), ids=lambda series: series.name)
def test_counters_equal_the_counts_in_the_log(series):
    source, sentences = case(series.algorithm)
    rows = list(run_all(source, [series], sentences))
    for row, sentence in zip(rows, sentences, strict=True):
        recorded = parse(source, sentence, series.algorithm, series.options, record=True)
        logged = Counter(event.kind for event in recorded.events)
        expected = recorded.counters | {kind: logged[kind] for kind in EVENTS}
        if series == Series("cky"):  # its array kernel has no order in which to relax
            expected["relax"] = None
        assert {name: row[name] for name in expected} == expected
        assert (row["status"], row["logprob"]) == (recorded.status, recorded.logprob)
    assert rows[0]["push"] > 0


@pytest.mark.parametrize("title", every_example())
def test_a_page_s_full_run_counts_what_its_player_shows(title):
    setup = every_example()[title].setup
    setup = replace(setup, options={**setup.options, "max-items": 3000})
    summary, recorded = summarise(setup), setup.run()
    logged = Counter(event.kind for event in recorded.events)
    skipped = {"relax"} if setup.algorithm == "cky" else set()
    assert all(summary.counters[kind] == logged[kind] for kind in set(EVENTS) - skipped)
    assert summary.status == recorded.status
    assert set(summary.counters) <= set(meanings(recorded.algorithm))
    assert pickle.loads(pickle.dumps(summary)) == summary


def test_one_worker_and_two_give_the_same_rows():
    series = [Series(name, {"max-items": 2000}, source=case(name)[0]) for name in algorithms()]
    series.append(Series("beam", {"share": True}, source=case("beam")[0]))
    sentences = [*case("agenda")[1], *case("lr")[1], *case("beam")[1]]
    one, two = (in_order(run_all(None, series, sentences, workers=n), series) for n in (1, 2))
    assert len(one) == len(series) * len(sentences)
    assert untimed(one) == untimed(two)
    assert {row["algorithm"] for row in two if row["status"] == "parsed"} == set(algorithms())


def test_a_bad_sentence_is_a_row_even_if_it_kills_its_worker():
    def measure(run):
        if len(run.job.sentence) == 3:
            os._exit(1)
        return {"share": 1 / (len(run.job.sentence) - 2), "process": os.getpid()}

    sentences = ["a", "a a", "a a a", "a " * 100_001, "b", "a a a a"]
    series = [Series("agenda")]
    rows = run_all(read_grammar(CATALAN), series, sentences, workers=2, measure=measure)
    rows = in_order(rows, series)
    assert [r["status"] for r in rows] == [
        "parsed",
        "error",
        "error",
        "error",
        "no-parse",
        "parsed",
    ]
    assert "ended early" in rows[2]["message"] and "100,000 words" in rows[3]["message"]
    assert rows[5]["share"] == 0.5 and rows[5]["process"] != os.getpid()


def test_sentences_are_read_and_the_source_is_loaded_only_as_needed():
    loads, read = [], count()

    def load():
        loads.append(1)
        return read_grammar(CATALAN)

    rows = run_all(load, [Series("agenda"), Series("earley")], ("a a" for _ in read))
    assert len(list(islice(rows, 10))) == 10
    assert (next(read), len(loads)) == (5, 1)


@pytest.mark.parametrize("workers", [1, 2])
def test_cancel_keeps_what_is_done(workers):
    progress, rows = Progress(), []
    sentences = ["a a"] * 3 + ["a " * 3000] * 5  # each of the long ones would take its whole budget
    grammar = read_grammar(CATALAN)
    for row in run_all(grammar, [Series("agenda")], sentences, workers=workers, progress=progress):
        rows.append(row)
        if len(rows) == 3:
            progress.cancel()
    assert [row["status"] for row in rows] == ["parsed"] * 3
    assert (progress.done, progress.total) == (3, 8)


def test_a_wrong_option_or_a_repeated_series_is_refused_before_any_run():
    for series, cause in [
        ([Series("cky", {"width": 2})], "no option"),
        ([Series("cky")] * 2, "twice"),
    ]:
        with pytest.raises(InputError, match=cause):
            next(run_all(read_grammar(CATALAN), series, ["a"]))


def test_the_time_left_allows_for_longer_sentences_to_come(monkeypatch):
    now, progress = 0.0, Progress()
    monkeypatch.setattr(progress_module.time, "monotonic", lambda: now)
    progress.expect("cubic", range(1, 21), most_seconds=5000)
    for n in range(1, 11):
        now += n**3 / 2  # two workers
        progress.advance({"series": "cubic", "length": n, "seconds": n**3})
    left = sum(min(n**3, 5000) for n in range(11, 21)) / 2
    assert progress.seconds_left == pytest.approx(left, rel=0.01)


@pytest.mark.parametrize(
    ("grows", "verdict", "figure"),
    [
        (lambda n: 7 * n, "polynomial", 1),
        (lambda n: n**3 / 6, "polynomial", 3),
        (lambda n: n**6, "polynomial", 6),
        (lambda n: 3 * 1.3**n, "exponential", 1.3),
        (lambda n: 2.0**n, "exponential", 2),
    ],
)
def test_a_fit_recovers_a_known_curve_through_noise(grows, verdict, figure):
    chance = random.Random(0)
    found = fit((n, grows(n) * chance.lognormvariate(0, 0.1)) for n in range(3, 40))
    assert found.verdict == verdict
    assert (found.exponent if verdict == "polynomial" else found.base) == pytest.approx(
        figure, 0.05
    )


def test_a_fit_claims_no_more_than_its_points_show():
    chance = random.Random(0)
    assert fit([(1, 1), (2, 8), (3, 27), (3, 28), (4, 0)]) is None
    assert fit((n, n**2 * chance.lognormvariate(0, 1)) for n in range(20, 26)).verdict == "unclear"
    assert str(fit((n, 8) for n in range(1, 9)).better) == "n^0.00"


def test_a_run_over_budget_is_drawn_as_a_bound_and_left_out_of_the_fit():
    plan = Plan(Setup(grammar=CATALAN), (Series("cky"),), pattern="{a}", max_items=300)
    rows = list(run_plan(Progress(), plan, workers=1))
    finished = [row for row in rows if row["status"] == "parsed"]
    assert [row["items"] for row in finished] == [math.comb(r["length"] + 1, 2) for r in finished]
    assert fit_rows(rows, "items") == fit_rows(finished, "items")
    over = [row["length"] for row in rows if row["length"] > 24]
    assert over and left_out(verdicts(plan, rows, "items")[0]) == f"{len(over)} over budget"
    *_, bounds = growth_figure(rows, "items").data
    assert list(bounds.x) == over and "lower bounds" in bounds.name
    assert [rows[index]["status"] for index, _ in bounds.customdata] == ["budget"] * len(over)


@pytest.mark.parametrize(
    ("title", "longest", "expected"),
    [
        ("CKY is cubic", 100, [("polynomial", "O(n³)", 2.9, 3.2)]),
        (
            "Without DP, search blows up",
            15,
            [("polynomial", "polynomial", 2, 4), ("exponential", "exponential", 4, 9)],
        ),
        (
            "LR against a chart",
            100,
            [("polynomial", "O(n)", 0.9, 1.1), ("polynomial", "O(n²)", 1.6, 2)],
        ),
        ("The edge-factored O(n⁶) bound", 17, [("polynomial", "O(n⁶)", 4, 6)]),
        (
            "Quadratic and linear formulas",
            101,
            [("polynomial", "O(n²)", 1.8, 2), ("polynomial", "O(n)", 0.9, 1.1)],
        ),
    ],
)
def test_a_preset_shows_what_it_promises(title, longest, expected):
    preset = presets()[title]
    plan = replace(preset.plan, longest=longest)
    judged = verdicts(plan, list(run_plan(Progress(), plan, workers=1)), preset.measure)
    for found, (verdict, theory, least, most) in zip(judged, expected, strict=True):
        assert (found["verdict"], found["theory"]) == (verdict, theory)
        assert least < found["exponent"] < most


def test_copying_is_quadratic_and_the_shared_stack_copies_nothing():
    plan = replace(presets()["Shared stack against copying"].plan, shortest=20, longest=100)
    shared, copying = verdicts(plan, list(run_plan(Progress(), plan, workers=1)), "cells_copied")
    assert shared["verdict"] == "always 0"
    assert (round(copying["exponent"]), copying["theory"]) == (2, "O(n²)")


@pytest.mark.parametrize("name", algorithms())
def test_theory_knows_every_algorithm(name):
    assert all(bound(name, Series(name).values, measure) for measure in ("items", "seconds"))


@pytest.mark.parametrize(
    ("pattern", "lengths", "sentences"),
    [
        ("n {+ n}", (1, 6, 9), ["n", "n + n", "n + n + n"]),
        ("{a} {b}", (1, 6, 2), ["a b", "a a a b b b"]),
        ("{(} n {)}", (2, 5, 9), ["( n )", "( ( n ) )"]),
        ("{ {x ;} }", (4, 6, 9), ["{ x ; }", "{ x ; x ; }"]),
        ("the old man", (2, 40, 9), ["the old", "the old man"]),
        ("{a}", (1, 8, 4), ["a", "a a", "a a a a", "a a a a a a a a"]),
    ],
)
def test_families(pattern, lengths, sentences):
    assert list(map(str, family(pattern, *lengths))) == sentences


@pytest.mark.parametrize(
    ("pattern", "lengths", "cause"),
    [(" ", (1, 5), "empty"), ("a b", (3, 9), "no sentence"), ("{a}", (9, 3), "no length")],
)
def test_a_family_with_no_sentence_says_why(pattern, lengths, cause):
    with pytest.raises(InputError, match=cause):
        family(pattern, *lengths, 5)


@pytest.mark.parametrize("title", presets())
def test_a_plan_survives_its_link(title):
    plan = presets()[title].plan
    assert plan_from(unpack(pack(plan_fields(plan))), "The link") == plan


@pytest.mark.parametrize(
    "change",
    [
        {"series": []},
        {"series": [{"algorithm": "cky"}, {"algorithm": "beam"}]},
        {"series": [{"algorithm": "horn-sat"}]},
        {"series": [{"algorithm": "cky", "options": {"width": 1}}]},
        {"steps": 10**9},
        {"kind": "treebank", "corpus": "examples/treebank"},
        {"kind": "upload", "upload": "README.md"},
        {"colour": "red"},
    ],
)
def test_a_link_is_checked_and_names_no_file(change):
    fields = plan_fields(presets()["CKY is cubic"].plan) | change
    with pytest.raises(InputError):
        plan_from(fields, "The link").sentences()


def test_the_player_opens_the_run_that_a_row_reports(tmp_path, monkeypatch):
    plans = [replace(presets()["Searches on a treebank"].plan, most=3)]
    plans[0].load()  # before the cache moves
    monkeypatch.setenv("PARSESCOPE_CACHE", str(tmp_path))
    trees = uploads.store(b"(S (N dogs) (V bark))\n(S (N cats) (V chase) (N mice))\n")
    for grammar in ("S -> 'N' 'V' | 'N' 'V' 'N'", "S -> dogs bark | cats chase mice"):
        plans.append(Plan(Setup(grammar=grammar), kind="upload", upload=trees))
    plans.append(
        Plan(Setup(grammar=CATALAN), kind="typed", typed="a a\n\nb a\na a a a", max_items=9)
    )
    for plan in plans:
        names = [series.name for series in plan.budgeted]
        rows = list(run_plan(Progress(), plan, workers=1))
        assert rows[0]["status"] == "parsed"
        for row in rows:
            run = setup_of(plan, names.index(row["series"]), row["sentence"]).run()
            assert (run.status, run.logprob) == (row["status"], row["logprob"])
            assert run.counters.items() <= row.items()
            assert run.answer.extra.get("uas") == row.get("uas")


def test_a_user_s_text_stays_text():
    sentences = ['=SUM(A1) "x, y"', "<b>a</b>", "a a"]
    rows = list(run_all(read_grammar(CATALAN), [Series("cky", label="<i>")], sentences))
    saved = list(csv.DictReader(io.StringIO(as_csv(rows))))
    assert [row["text"] for row in saved] == ["'" + sentences[0], *sentences[1:]]
    assert float(saved[2]["logprob"]) == rows[2]["logprob"] < 0
    assert json.loads(as_json(rows)) == {"format": "parsescope-rows", "version": 1, "rows": rows}
    assert json.loads(as_json([{"logprob": -math.inf}]))["rows"] == [{"logprob": None}]
    (points,) = growth_figure(rows, "items").data
    assert (points.name, points.customdata[1][1]) == ("&lt;i&gt;", "&lt;b&gt;a&lt;/b&gt;")
