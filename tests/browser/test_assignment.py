"""A whole assignment in a browser: offline, under a SCORM run-time, and on the Homework page."""

import csv
import json
import os
from html import escape
from random import Random
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from engine.classroom.assignment import read_assignment
from support.browsing import ROOT, choose, downloaded, enter, open_with_storage, settle
from support.homework_cases import key_of, typed

TOML = ROOT / "tests" / "released" / "assignment-1.toml"
RUN_TIME = ROOT / "node_modules" / "scorm-again" / "dist" / "scorm12.min.js"


def fill(sheet, id):
    exercise = read_assignment(TOML.read_text("utf-8"), "It").parts[0].version_for(id)
    for blank, text in typed(key_of(exercise)).items():
        sheet.locator(f'[data-id="{blank}"]').fill(text)


def test_an_id_picks_the_version_that_python_marks(page, cli, tmp_path):
    assert cli("assignment", TOML, "--html", tmp_path / "a.html")[0] == 0
    open_with_storage(page, tmp_path / "a.html")
    (folder := tmp_path / "in").mkdir()
    for id in ("S 1", "é2", "３"):
        enter(page, "Student id", id)
        expect(page.get_by_label("cell 0–1")).to_have_value("")
        fill(page, id)
        saved = downloaded(page, "Save the answers", folder)
    page.get_by_role("tab", name="Question 2").click()
    page.get_by_label("your grammar").fill("S -> a S b | eps")
    page.reload()
    page.locator("[type=file]").set_input_files(saved)
    page.get_by_role("button", name="Keep mine").click()
    downloaded(page, "Save the answers", folder)
    rows = csv.DictReader(cli("assignment", TOML, "--mark", folder)[1].splitlines())
    assert {row["id"]: row["total"] for row in rows} == {"S 1": "6", "é2": "6", "３": "10"}


@pytest.mark.parametrize("mode", ["exam", "practice"])
def test_a_scorm_run_time_gets_the_score_and_keeps_the_work(page, cli, tmp_path, mode):
    if not RUN_TIME.exists():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no SCORM run-time: `npm install --no-save --no-package-lock scorm-again`")
    text = TOML.read_text("utf-8").replace('"grammar"', '"first-follow"').replace("exam", mode)
    (tmp_path / "a.toml").write_text(text.partition("options.")[0], "utf-8")
    assert cli("assignment", tmp_path / "a.toml", "--scorm", tmp_path / "a.zip")[0] == 0
    with ZipFile(tmp_path / "a.zip") as package:
        inner = escape(package.read("index.html").decode())
    sheet = page.frame_locator("iframe")

    def launch(cmi):
        (tmp_path / "site.html").write_text(
            f"""<meta charset="utf-8"><script src="{RUN_TIME.as_uri()}"></script>
<script>
window.API = new Scorm12API({{ logLevel: 5 }});
API.loadFromJSON({json.dumps(cmi)});
</script><iframe width="1000" height="700" srcdoc="{inner}"></iframe>""",
            "utf-8",
        )
        page.goto((tmp_path / "site.html").as_uri())

    def leave():
        page.evaluate("document.querySelector('iframe').srcdoc = ''")
        page.wait_for_function("API.isTerminated()")
        return page.evaluate("API.renderCMIToJSONObject().cmi")

    student = {"student_id": "s7", "student_name": "Seven, Student"}
    launch({"core": student})
    fill(sheet, "s7")
    cmi = leave()
    assert (cmi["core"]["lesson_status"], cmi["core"]["exit"]) == ("incomplete", "suspend")
    assert cmi["core"]["score"]["raw"] == ("" if mode == "exam" else "60")

    page.evaluate("localStorage.clear()")  # as on another computer
    launch({"core": student, "suspend_data": cmi["suspend_data"]})
    expect(sheet.get_by_label("cell 0–2")).to_have_value("S")
    sheet.get_by_role("tab", name="Question 2").click()
    sheet.get_by_label("FIRST(S)").fill("a eps")
    sheet.get_by_label("FOLLOW(S)").fill(long := Random(0).randbytes(5000).hex())
    expect(sheet.get_by_role("status")).to_contain_text("cannot keep this much")
    sheet.get_by_role("button", name="Hand in").click()
    expect(sheet.get_by_role("status")).to_have_text("Handed in.")
    cmi = leave()
    assert (cmi["core"]["lesson_status"], cmi["core"]["score"]["raw"]) == ("completed", "80")
    assert 0 < len(cmi["suspend_data"]) <= 4096

    student["lesson_location"] = cmi["core"]["lesson_location"]
    launch({"core": student, "suspend_data": cmi["suspend_data"]})
    sheet.get_by_role("tab", name="Question 2").click()
    expect(sheet.get_by_label("FOLLOW(S)")).to_have_value(long)


def test_the_pages_check_a_grammar_and_make_an_assignment_of_it(page, app, tmp_path):
    page.goto(f"{app}/Two_grammars")
    expect(page.get_by_role("alert")).to_contain_text("Only the second grammar accepts “b a”")
    page.goto(f"{app}/Homework")
    page.locator(".st-key-sheet").wait_for()
    choose(page, "Exercise", "Write a grammar")
    page.get_by_role("textbox", name="Your grammar").fill("S -> a S | S b | ε")
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_text("It accepts “a”, and should not")).to_be_visible()
    settle(page)
    page.get_by_text("Add to the assignment").click()
    # An expander pauses while it opens, so a click can be aimed at where the button was.
    page.get_by_role("button", name="Add", exact=True).press("Enter")
    sheet = page.frame_locator(".st-key-sheet iframe")
    enter(sheet, "Student id", "s1")
    sheet.get_by_label("your grammar").fill("S -> a S b | ε")
    with page.expect_download() as download:
        sheet.get_by_role("button", name="Save the answers").click()
    page.get_by_role("button", name="Mark the class").click()
    page.get_by_role("dialog").locator("[type=file]").first.set_input_files(download.value.path())
    assert "s1,,10,10,10,1," in downloaded(page, "Save the marks", tmp_path).read_text("utf-8")
