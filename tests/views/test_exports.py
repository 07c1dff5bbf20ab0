"""Saved traces, DOT, LaTeX, worksheets and the notebook."""

import json
import re
import shutil
import subprocess
import sys
from functools import cache
from html import unescape
from random import Random
from types import SimpleNamespace

import pytest
from pygraphviz import AGraph

import engine
from engine import InputError
from engine.base.paths import EXAMPLES
from engine.classroom.lessons import every_example
from engine.formats.outputs import latex
from engine.setups import Setup
from engine.views.exports.dot import derivations_dot, picture_dot
from engine.views.exports.latex import latex_document
from engine.views.exports.stills import stills
from engine.views.exports.worksheet import worksheet
from engine.views.offline import opened_at, player_page
from engine.views.saved import read_trace
from ui.work import trace_text

WORDS = ["<b>&amp;", r"\relax{a}%$#_^~", '"[x]"', "சொல்", "öl"]
ODD = Setup(grammar="S -> " + " ".join(f"'{word}'" for word in WORDS), sentence=" ".join(WORDS))
ATTACHMENT = "chart: Attachment ambiguity"
# One example of each view of each algorithm.
VIEWS = {(e.setup.algorithm, e.setup.view): t for t, e in reversed(every_example().items())}


@cache
def saved(title):
    return trace_text(every_example()[title].setup if title else ODD, 2_000)


def end(scene):
    return len(scene["steps"]["kind"])


def export_all(scene):
    player_page(scene).encode()
    worksheet(scene)
    graphs = [derivations_dot(scene, end(scene))]
    for tab in scene["tabs"]:
        latex_document(scene, end(scene), tab["title"])
        graphs.append(picture_dot(scene, end(scene), tab["title"]))
    return [graph for graph in graphs if graph]


@pytest.mark.slow
@pytest.mark.parametrize("title", VIEWS.values())
def test_a_trace_opens_again_and_exports(title):
    scene = read_trace(saved(title))
    assert scene == json.loads(saved(title))["scene"]
    assert all(any(c["right"] for c in question["choices"]) for question in scene["questions"])
    for graph in export_all(scene):
        assert AGraph(graph).number_of_edges()


def test_a_damaged_trace_is_refused_or_still_exports():
    random, refused = Random(0), 0
    for _ in range(150):
        trace = json.loads(saved(""))
        holder, key = trace, "scene"
        while holder[key] and isinstance(holder[key], list | dict) and random.random() < 0.93:
            holder = holder[key]
            key = random.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = random.choice([None, -7, 10**6, 0.5, float("nan"), "<i>", "\ud800", [], {}])
        try:
            scene = read_trace(json.dumps(trace))
        except InputError:
            refused += 1
        else:
            export_all(scene)
    assert 100 < refused < 150


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "line 1, column 2"),
        ("[]", "not a Parsescope trace"),
        ('{"format": "parsescope-trace", "version": 9}', "version 9"),
    ],
)
def test_another_file_is_not_a_trace(text, message):
    with pytest.raises(InputError, match=message):
        read_trace(text)


def edges(text):
    graph = AGraph(text)
    return {(a.attr["label"], b.attr["label"]) for a, b in graph.edges()}


def test_dot_has_the_graph_of_the_step():
    scene = read_trace(saved(ATTACHMENT))
    merge = scene["steps"]["kind"].index("merge")
    for step, arcs in ((merge, 1), (merge + 2, 2)):
        for text in (picture_dot(scene, step, "Hypergraph"), derivations_dot(scene, step)):
            graph = AGraph(text)
            [node] = [node for node in graph if node.attr["label"] == "VP[1,6]"]
            assert graph.in_degree(node) == arcs
    assert {("S", "VP"), ("V", "ate")} <= edges(picture_dot(scene, end(scene), "Tree"))
    assert picture_dot(scene, end(scene), "Chart") == ""  # bars over words are no graph


def test_dot_of_an_automaton_has_its_states_and_symbols():
    scene = read_trace(saved("lr: Build an LR(0) automaton"))
    graph = AGraph(picture_dot(scene, end(scene)))
    assert len(graph) == 7 and r"I4\nX → b •" in [node.attr["label"] for node in graph]
    assert sorted(edge.attr["label"] for edge in graph.edges()) == [*"SXXXaaabbb"]
    # On paper each arrow is labelled once, and the table has a column for b.
    document = latex_document(scene, end(scene))
    assert document.count(" {b};") == 3 and "& b &" in latex_document(scene, end(scene), "Table")


def test_latex_marks_the_move_and_has_the_chosen_parses():
    scene = read_trace(saved("cky: Filling the triangle"))
    document = latex_document(scene, scene["moves"][-2]["end"])
    assert document.count("fill=made,") == 2 and document.count("fill=used!14") == 4  # cell and bar
    usual, swapped = (
        stills(opened_at(scene, end(scene), "Parses", pages), end(scene), "Parses")
        for pages in ([], [1, 0])
    )
    assert [each.shapes for each in usual] == [each.shapes for each in reversed(swapped)]
    assert usual[0].shapes != usual[1].shapes


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(("title", "tab"), [(ATTACHMENT, "Hypergraph"), ("", "Chart")])
def test_latex_compiles(title, tab, tmp_path):
    scene = read_trace(saved(title))
    text = latex_document(scene, end(scene) - 3, tab)
    assert all(part in text for part in (r"\node", r"\Tree [.{S}"))
    assert (r"\begin{tabular}" in text) == (tab == "Chart")  # only that tab has lists beside it
    (tmp_path / "step.tex").write_text(text, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "step.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout[-800:]


def test_latex_keeps_dashes_and_quotes_as_typed():
    assert latex("---") == r"-\kern0pt{}-\kern0pt{}-"
    assert latex("<<") == r"\textless{}\kern0pt{}\textless{}"
    assert latex("`'\"") == r'\textasciigrave{}\textquotesingle{}\texttt{"}'


def test_a_worksheet_keeps_its_answers_for_the_key():
    questions, key = worksheet(read_trace(saved(ATTACHMENT))).split("Answer key")
    assert questions.count("<svg") == key.count("<li>") > 4
    assert "beats 0.00121" in key and "beats" not in questions
    assert "<b>&amp;" not in worksheet(read_trace(saved(""))) != ""


def test_no_question_of_a_worksheet_shows_an_earlier_answer():
    questions, key = worksheet(read_trace(saved(ATTACHMENT))).split("Answer key")
    sections = [*map(unescape, questions.split("<section>")[1:])]
    popped = [re.match(r"\(\w\) (.*?\])\.", unescape(each)) for each in key.split("<li>")[1:]]
    named = [(number, found[1]) for number, found in enumerate(popped) if found]
    assert len(named) > 3
    for number, item in named:
        assert item in sections[number] and item not in "".join(sections[number + 1 :])
    moves = worksheet(read_trace(saved("transitions: Arc-standard"))).split("<section>")[1:]
    assert len(moves) == 8 and "<svg" in moves[0]
    assert not any("<svg" in each or "<table" in each for each in moves[1:])


def test_the_notebook_runs_and_shows_the_player(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "parsescope", SimpleNamespace(engine=engine))
    names = {}
    for cell in json.loads((EXAMPLES / "parsescope.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert "(S (NP she)" in capsys.readouterr().out
    for run in (names["run"], names["other"]):  # with a log, and without
        assert "VP[1,5] improves from" in unescape(run._repr_html_())
