"""The grammar editor's diagnostics and uploads, in a browser."""

from playwright.sync_api import expect

from engine.classroom.links import pack
from support.browsing import enter, open_player


def editor(page, name="Grammar"):
    return page.get_by_role("textbox", name=name, exact=True)


def upload(page, label, name, data):
    box = page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
    expect(box).to_have_count(1)
    box.set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})


def test_diagnose_normalise_and_try_a_sample(page, app):
    open_player(page, f"{app}/Chart_parsing")
    checks = page.locator(".st-key-grammar-checks")
    enter(page, "Grammar", "S -> 'hi")
    expect(checks).to_contain_text("Line 1 cannot be read")
    expect(editor(page)).to_have_value("S -> 'hi")
    expect(page.get_by_role("combobox", name="Example")).to_have_value("")
    enter(page, "Grammar", "S -> 'hi' [0.5] | 'yo' [0.3] # mine\n**<i>X -> 'x'")
    expect(checks).to_contain_text("S sum to 0.8")
    expect(checks.locator("i, strong")).to_have_count(0)
    page.get_by_role("button", name="Normalise").click()
    expect(editor(page)).to_have_value("S -> 'hi' [0.625] | 'yo' [0.375] # mine\n**<i>X -> 'x'")
    expect(checks).not_to_contain_text("sum to")
    page.get_by_role("button", name="Try").click()
    page.get_by_role("button", name="yo", exact=True).click()
    expect(editor(page, "Sentence")).to_have_value("yo")


def test_uploads_become_text_and_a_bad_one_loses_nothing(page, app):
    open_player(page, f"{app}/Chart_parsing")
    page.get_by_text("File, lattice and start symbol").click()
    expect(editor(page)).not_to_have_value("")
    typed = editor(page).input_value()
    upload(page, "Grammar file", "bad.cfg", b"S -> A\nA 'a'")
    expect(page.get_by_text("This rule has no arrow")).to_be_visible()
    expect(editor(page)).to_have_value(typed)
    page.get_by_role("button", name="Open it anyway").click()
    expect(editor(page)).to_have_value("S -> A\nA 'a'\n")
    expect(page.get_by_role("button", name="Open it anyway")).to_have_count(0)
    upload(page, "Grammar file", "w.cfg", "S -> ‘jäääär’".encode("cp1252"))
    expect(editor(page)).to_have_value("S -> ‘jäääär’\n")
    expect(page.get_by_test_id("stToast")).to_contain_text("read as Windows")
    upload(page, "Grammar file", "g.gr", "1\tROOT\töl".encode("utf-16"))
    expect(page.locator(".st-key-grammar-checks")).to_contain_text("Start ROOT, 1 rule")
    expect(page.get_by_text("g.gr")).to_have_count(0)
    upload(page, "Lattice file", "l.txt", "0 1 öl öl\n1".encode())
    expect(editor(page, "Lattice")).to_have_value("0 1 öl öl\n1\n")
    expect(page.locator(".player")).to_contain_text("öl")


def test_markup_stays_text_and_a_link_names_no_file(page, app):
    word = "<b>ZQ</b>**ZQ**[ZQ](#x)$ZQ$:red[ZQ]`ZQ`"
    fields = {"grammar": f"S -> '{word}' [0.5]", "sentence": f"{word} {word}s"}
    open_player(page, f"{app}/Chart_parsing?chart={pack(fields)}")
    expect(page.get_by_test_id("stAlert").filter(has_text="No parse")).to_contain_text("**ZQ**")
    expect(page.locator(".player")).to_contain_text(word)
    expect(page.get_by_text("ZQ", exact=True)).to_have_count(0)
    fields = {"grammar-file": "grammars/catalan.cfg"}
    open_player(page, f"{app}/Chart_parsing?chart={pack(fields)}")
    expect(page.get_by_text("This is an example instead")).to_be_visible()


def test_a_full_runs_upload_shows_its_limit_and_what_was_skipped(page, app):
    page.goto(f"{app}/Full_run")
    page.get_by_role("tab", name="Sentences").click()
    page.get_by_text("An uploaded file").click()
    expect(page.get_by_text("250MB per file")).to_be_visible()
    upload(page, "Sentences or a treebank", "t.mrg", b"(S (N owls) (V hoot))\n(())")
    expect(page.get_by_text("Skipped 1 tree with no words, on line 2.")).to_be_visible()
