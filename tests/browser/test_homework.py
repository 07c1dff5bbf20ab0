"""Homework in a browser: offline, on a phone, and on its page."""

import json
from random import Random

import pytest
from playwright.sync_api import expect

from engine.classroom import sheets as web
from support.browsing import choose, open_with_storage, settle
from support.homework_cases import (
    SETTINGS,
    corruptions,
    key_of,
    random_exercises,
    renumbered,
    respelt,
    typed,
)

FISH = ("-g", "grammars/attachment.pcfg", "she ate the fish with chips")
JUNK = [
    "constructor",
    "__proto__",
    "$& {}",
    "😀 ,",
    "-",
    "0.5",
    "1e999",
    "s99",
    "\t;",
    "S, 0",
    "[ ]",
]


def opened(page, cli, path, *arguments):
    assert cli("exercise", *arguments, "--html", path)[0] == 0
    page.context.set_offline(True)
    page.goto(path.as_uri())


def test_a_chart_is_filled_in_offline_and_the_hint_followed(page, cli, tmp_path):
    assert cli("exercise", "cky", *FISH, "--html", tmp_path / "cky.html")[0] == 0
    open_with_storage(page, tmp_path / "cky.html")
    key = json.loads(cli("exercise", "cky", *FISH, "--json")[1])
    for blank in key["blanks"]:
        if blank["id"] != "2,4":
            page.locator(f'[data-id="{blank["id"]}"]').fill(" ".join(blank["answer"]))
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("status")).to_have_text("Mark: 92%, with 1 to mend")
    cell, advice = page.get_by_label("cell 2–4"), page.locator(".advice")
    expect(cell).to_be_focused()
    expect(advice).to_contain_text("Try cutting 2–4 at 3.")
    expect(advice).not_to_contain_text("NP")
    page.keyboard.press("Control+Enter")
    expect(advice).to_contain_text(
        "NP over 2–4 needs Det over 2–3 and N over 3–4, and you have both"
    )
    page.get_by_role("button", name="Show that step").click()
    expect(page.frame_locator("iframe").locator(".narration")).to_contain_text("NP[2,4]")
    page.get_by_role("button", name="Back to the sheet").click()
    cell.focus()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("cell 3–4")).to_be_focused()
    page.keyboard.press("ArrowUp")
    page.keyboard.type("NP")
    page.reload()
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_role("status")).to_have_text("Mark: 100%")


def test_an_exam_on_a_phone_saves_a_file_that_is_marked(page, cli, tmp_path):
    page.set_viewport_size({"width": 390, "height": 844})
    exam = ("earley", *FISH, "-o", "mode=exam")
    opened(page, cli, tmp_path / "exam.html", *exam, "--seed", "3")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    expect(page.get_by_role("button", name="Check")).to_have_count(0)
    key = json.loads(cli("exercise", *exam, "--seed", "3", "--json")[1])
    page.get_by_label("Name").fill("Student 3")
    column = page.get_by_label("column 0")
    column.fill("\n".join(key["blanks"][0]["answer"][1:]) + "\nS ")
    page.get_by_role("button", name="Type →").click()
    page.keyboard.type(" . NP VP, 0")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the answers").click()
    marks = json.loads(cli("exercise", *exam, "--mark", download.value.path())[1])
    assert (marks["right"], marks["of"]) == (1, 7)
    written = column.input_value()
    column.fill("newer work")
    for choice, value in (("Keep mine", "newer work"), ("Replace them", written)):
        page.locator("[type=file]").set_input_files(download.value.path())
        page.get_by_role("button", name=choice).click()
        expect(page.get_by_role("dialog")).to_have_count(0)
        expect(column).to_have_value(value)
    expect(column).to_have_value(written)
    page.locator("[type=file]").set_input_files("tests/released/answers-1.json")
    expect(page.get_by_role("status")).to_contain_text("another exercise")


def test_two_sheets_with_one_sentence_keep_their_work_apart(page, cli, tmp_path):
    sums = "lr-parse", "-g", "grammars/pairs.cfg", "b b"
    opened(page, cli, tmp_path / "1.html", *sums, "--seed", "1")
    page.get_by_label("Name").fill("Student 1")
    opened(page, cli, tmp_path / "2.html", *sums, "--seed", "2")
    expect(page.locator(".sentence")).to_have_text("0 b 1 b 2")
    expect(page.get_by_label("Name")).to_have_value("")


def test_a_frame_that_forbids_downloads_still_gives_the_answers(page, cli, tmp_path):
    opened(page, cli, tmp_path / "sheet.html", "cky", *FISH)
    (tmp_path / "a.html").write_text(
        '<iframe sandbox="allow-scripts" src="sheet.html" width=900 height=600>'
    )
    page.goto((tmp_path / "a.html").as_uri())
    sheet = page.frame_locator("iframe")
    sheet.get_by_label("cell 0–1").fill("NP")
    sheet.get_by_role("button", name="Save the answers").click()
    expect(sheet.get_by_role("status")).to_contain_text("Look for answers-cky.json")
    sheet.get_by_role("button", name="Show the answers as text").click()
    text = sheet.get_by_label("Your answers as text").input_value()
    assert json.loads(text)["answers"]["0,1"] == "NP"


def sheets_of_all_sorts(random, kind, exercise):
    key = key_of(exercise)
    entries = [entry for each in key.values() for entry in each]
    slips = [*corruptions(random, exercise, 1)]
    yield from ({}, key, dict.fromkeys(key, entries[:1]), dict([*key.items()][: len(key) // 2]))
    yield {id: random.choices(entries) for id in key}
    for _ in range(14):
        sheet = dict(key)
        for id, corrupt in random.choices(slips, k=random.choice([1, 2, 5, len(key)])):
            sheet[id] = corrupt[id]
        a, b, c = random.choices([*key], k=3)
        sheet[a], sheet[b] = sheet[b], sheet[a]
        if random.random() < 0.3:
            sheet[c] = [*sheet[c], *random.sample(entries, 1)]
        if kind in ("lr-items", "lr-table") and random.random() < 0.6:
            sheet, _ = renumbered(random, kind, sheet)
        if random.random() < 0.5 and not any("nonsense" in each for each in sheet.values()):
            sheet = respelt(random, kind, sheet)
        yield sheet | {c: [" ".join(random.sample(JUNK, 2))]} if random.random() < 0.3 else sheet


@pytest.mark.parametrize("kind", SETTINGS)
def test_the_browser_marks_as_python_does(page, kind, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "_MOST_STEPS", -1)  # no player
    random, statuses = Random(4), set()
    for number, exercise in enumerate(random_exercises(kind)[:6]):
        (path := tmp_path / f"{number}.html").write_text(web.exercise_page(exercise), "utf-8")
        page.goto(path.as_uri())
        sheets = [*map(typed, sheets_of_all_sorts(random, kind, exercise))]
        script = """text => JSON.stringify(
            JSON.parse(text).map(tutor.mark).map(({ blanks, mark }) => [[...blanks], mark]))"""
        theirs = json.loads(page.evaluate(script, json.dumps(sheets)))
        for sheet, (marks, share) in zip(sheets, theirs, strict=True):
            marked = exercise.mark(sheet)
            ours = {id: mark._asdict() for id, mark in marked.blanks.items()}
            assert (dict(marks), share) == (ours, marked.mark), sheet
            statuses |= {mark["status"] for mark in ours.values()}
    assert statuses >= {"right", "wrong"}


def test_the_page_sets_an_exercise_and_keeps_the_work(page, app):
    page.goto(f"{app}/Homework")
    sheet = page.frame_locator(".st-key-sheet iframe")
    expect(sheet.get_by_role("heading")).to_have_text("A CKY chart")
    choose(page, "Exercise", "Transition sequence")
    sheet.get_by_label("move 1", exact=True).fill("shift")
    settle(page)
    page.wait_for_url("**homework-tree=*")
    page.reload()
    sheet.get_by_role("button", name="Check").click()
    expect(sheet.get_by_role("status")).to_have_text("Mark: 8%, with 11 to mend")
    settle(page)
    with page.expect_download() as download:
        sheet.get_by_role("button", name="Save the answers").click()
    page.get_by_role("button", name="Mark students' files").click()
    dialog = page.get_by_role("dialog")
    dialog.locator("[type=file]").set_input_files(download.value.path())
    with page.expect_download() as marks:
        dialog.get_by_role("button", name="Save the marks").click()
    assert ",1,12," in marks.value.path().read_text("utf-8")
