"""`--slides`, and the command that exports a lesson."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from engine.base.paths import ROOT

CKY = ("parse", "-a", "cky", "-g", ROOT / "grammars/attachment.pcfg", "she ate the fish with chips")
WORDS = ["<b>&amp;", r"\relax{a}%$#_^~", r"\end{frame}", "சொல்", "a\x01b"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def slides(folder):
    return [ElementTree.parse(path).getroot() for path in sorted(Path(folder).glob("*.svg"))]


def texts(slide):
    return ["".join(node.itertext()) for node in slide.iterfind(".//{*}text")]


def odd_input():
    Path("odd.cfg").write_text("S -> " + " ".join(f"'{word}'" for word in WORDS), "utf-8")
    return "parse", "-a", "earley", "-g", "odd.cfg", " ".join(WORDS)


def test_a_folder_has_a_slide_of_one_size_for_each_move(cli):
    assert cli(*CKY, "--slides", "out")[0] == 0
    whole = slides("out")
    assert {(each.get("width"), each.get("height")) for each in whole} == {("960", "540")}
    assert "READY" in texts(whole[0]) and "DONE" in texts(whole[-1])
    [lost] = [each for each in whole if each.find(".//*[@text-decoration]") is not None]
    assert {"VP[1,4]  0.0605", "PP[4,6]  0.1", "VP[1,6]  0.00121"} <= set(texts(lost))

    Path("out/notes.txt").write_text("mine")
    assert cli(*CKY, "--slides", "out", "--steps", "3-5", "--tab", "chart")[0] == 0
    assert [*map(texts, slides("out"))] == [*map(texts, whole[3:6])]
    assert Path("out/notes.txt").exists()


def test_the_words_stay_where_they_are_from_slide_to_slide(cli):
    cli("parse", *CKY[3:], "--slides", "out", "--steps", "1-30")
    groups = (group for slide in slides("out") for group in slide.iterfind("{*}g"))
    places = [group.get("transform") for group in groups if {"chips", "6"} <= set(texts(group))]
    assert len(places) == 30 and len(set(places)) == 1


def test_a_list_shows_what_the_move_took_from_it(cli):
    cli("parse", *CKY[3:], "--slides", "out", "--steps", "5")
    [slide] = slides("out")
    assert [text for text in texts(slide) if text.startswith("out: ")] == ["out: 'the'[2,3]"]


def test_a_large_picture_is_cropped_about_the_move(cli):
    sentence = "she ate the fish" + " with chips" * 7
    status, _, errors = cli(*CKY[:-1], sentence, "--slides", "out", "--steps", "1-18")
    assert status == 0 and "too large" in errors
    first, *_, last = (texts(each.find("{*}g[@clip-path]")) for each in slides("out"))
    assert "she" in first and "she" not in last and "chips" in last


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--slides out --steps 90-99", "15 moves"),
        ("--slides out --steps 5-2", "a range such as"),
        ("--slides out.tex --tab Stack", "It has Chart, Tree"),
        ("--slides out.pdf", "neither FILE.tex nor a folder"),
        ("--slides nowhere/out", "its folder does not exist"),
        ("--slides taken", "This is a file"),
        ("--slides out --html out", "Two outputs"),
        ("--steps 1-2", "Give --slides"),
    ],
)
def test_a_slip_is_explained_and_writes_nothing(cli, flags, message):
    Path("taken").write_text("mine")
    status, _, errors = cli(*CKY, *flags.split())
    assert status == 2 and message in errors
    assert [path.name for path in Path().iterdir()] == ["taken"]


def test_a_users_words_stay_text(cli):
    assert cli(*odd_input(), "--slides", "out")[0] == 0
    assert all(word in " ".join(texts(slides("out")[-1])) for word in WORDS[:-1])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_beamer_compiles_to_a_page_for_each_move(cli):
    assert cli(*odd_input(), "--slides", "talk.tex", "--steps", "2-4")[0] == 0
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "talk.tex"]
    said = subprocess.run(command, capture_output=True, timeout=120).stdout
    assert re.search(rb"talk.pdf \(3 pages", said) and b"Overfull" not in said, said[-800:]


def test_a_lesson_asks_before_it_answers(cli):
    flags = "--slides", "out", "--html", "lesson.html", "--sheet", "sheet.html"
    assert cli("lesson", "06-cky", *flags)[0] == 0
    opening, question, answer, *rest = (" ".join(texts(each)) for each in slides("out"))
    assert "CKY needs no agenda" in opening and len(rest) == 4
    assert "inside score of NP[2,4]?" in question and "Next:" not in question
    assert "Both children" in answer and "Both children" not in question
    for name in ("lesson.html", "sheet.html"):
        assert "What does the cell keep?" in Path(name).read_text("utf-8")
