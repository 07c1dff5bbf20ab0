"""The player, in the file that `--html` writes."""

import json

import pytest
from playwright.sync_api import expect

from engine.classroom.lessons import every_example
from engine.views import scene_of
from engine.views.offline import compact, opened_at, player_page
from support.browsing import ROOT, open_player, open_tab

EXAMPLES = every_example(retired=True)


def play(page, folder, scene, place=""):
    (folder / "player.html").write_text(player_page(scene), "utf-8")
    page.context.set_offline(True)
    open_player(page, (folder / "player.html").as_uri() + place)


@pytest.fixture
def scene(page, tmp_path):
    made = scene_of(EXAMPLES["cky: Filling the triangle"].setup.run())
    play(page, tmp_path, made.to_json())
    return made


def step(page):
    return page.evaluate("player.step")


def test_keys(page, scene):
    ends = [move.end for move in scene.moves]
    for key, expected in [
        ("ArrowRight", ends[0]),
        ("PageDown", ends[1]),
        ("ArrowLeft", ends[0]),
        ("PageUp", 0),
        ("PageUp", 0),
        ("ArrowDown", scene.beats[0]),
        ("End", scene.end),
        ("ArrowLeft", ends[-2]),
        ("e", ends[-2]),
        ("ArrowLeft", ends[-2] - 1),
        ("Home", 0),
    ]:
        page.keyboard.press(key)
        assert step(page) == expected, key


def test_next_is_the_very_next_move_and_the_card_has_its_arithmetic(page, scene):
    for move in scene.moves:
        expect(page.locator(".next")).to_have_text(f"Next: {move.coming}.")
        page.keyboard.press("ArrowRight")
        expect(page.locator(".badge")).to_have_text(move.verb)
        if move.lost:
            expect(page.locator(".premise .figure")).to_have_text(["0.0605", "0.1", "0.2"])
            expect(page.locator(".conclusion.lost .figure")).to_have_text("0.00121")
            lit = ["VP[1,4]", "PP[4,6]", "PP 0.1", "VP 0.0605"]  # the bars, and then the cells
            expect(page.locator(".picture .box.source")).to_have_text(lit)
    assert any(move.lost for move in scene.moves)
    expect(page.locator(".next")).to_have_text("That was the last move.")


def test_play_runs_to_the_end_and_events_have_their_counts(page, scene):
    page.get_by_label("Speed").select_option("64")
    page.locator(".narration").click()
    page.keyboard.press(" ")
    expect(page.locator(".narration")).to_contain_text("Parsed")
    assert "push" not in page.locator(".counters").inner_text()
    page.get_by_role("button", name="Step by event").click()
    counters = page.locator(".counters").inner_text()
    assert f"push {scene.run.counters['push']}" in counters and "pop" not in counters


def test_run_to_a_relax_and_inspect_it(page, tmp_path):
    scene = scene_of(EXAMPLES["chart: Attachment ambiguity"].setup.run())
    play(page, tmp_path, scene.to_json())
    [relax] = scene.history.steps_of("relax")
    page.keyboard.press("e")
    page.get_by_label("What to run to").select_option("relax")
    page.get_by_label("Run on to it").click()
    assert step(page) == relax
    assert "relax the result" in page.locator(".code.now").inner_text()
    open_tab(page, "Hypergraph")
    page.locator(".picture .box.current").click()
    lit = " ".join(page.locator(".picture .box.lit").all_text_contents())
    assert "NP[2,6]" in lit and "VP[1,4]" not in lit
    beaten = page.locator(".inspector h4:text('Derivations it beat') + div")
    assert "PP[4,6]" in beaten.inner_text()

    beaten.locator(".link").click()
    assert scene.events[step(page) - 1].kind == "push"
    lit = " ".join(page.locator(".picture .box.lit").all_text_contents())
    assert "VP[1,4]" in lit and "NP[2,6]" not in lit
    page.get_by_label("Next step that touches").click()
    assert step(page) == relax - 1


def test_scrubbing_and_zooming(page, scene):
    inside_a_move = scene.history.steps_of("phase")[0]
    page.get_by_label("Step", exact=True).fill(str(inside_a_move))
    assert scene.narration[inside_a_move - 1] in page.locator(".narration").inner_text()
    word = page.locator(".picture .word").first
    before = word.bounding_box()["width"]
    zoom = page.get_by_label("Zoom in")
    assert zoom.bounding_box()["y"] < page.locator(".picture").bounding_box()["y"]
    zoom.click()
    assert word.bounding_box()["width"] > 1.2 * before


@pytest.mark.parametrize("by_address", [True, False])
def test_an_offline_player_opens_where_it_was_exported_or_linked(page, tmp_path, by_address):
    made = scene_of(EXAMPLES["cky: Exponentially many trees"].setup.run())
    played = json.loads(compact(made.to_json()))
    if by_address:
        play(page, tmp_path, played, f"#step={made.end}&tab=Parses&pages=5-9")
    else:
        play(page, tmp_path, opened_at(played, made.end, "Parses", [4, 8]))
    assert page.evaluate("player.place") == {"step": made.end, "tab": "Parses", "pages": [4, 8]}


def test_a_scene_with_no_moves_is_played_by_event(page, tmp_path):
    saved = json.loads((ROOT / "tests/released/trace-1.json").read_text("utf-8"))["scene"]
    play(page, tmp_path, saved)
    page.keyboard.press("ArrowRight")
    expect(page.locator(".narration")).to_contain_text(saved["steps"]["narration"][0])
