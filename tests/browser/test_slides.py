"""Slides look as the player does, and a player in a deck shares the clicker with it."""

import json

import pytest

from engine.classroom.lessons import every_example, lessons
from engine.views.exports.slides import slides_of, svg_files
from engine.views.offline import player_page
from support.browsing import ROOT, open_player
from ui import work

LOOKS = """(selector) => [...document.querySelectorAll(selector)]
  .filter((node) => node.checkVisibility())
  .map((node) => {
    const pen = document.createElement("canvas").getContext("2d");
    const style = getComputedStyle(node);
    const colours = [style.fill, node.matches("text") ? "none" : style.stroke].map((colour) => {
      pen.clearRect(0, 0, 1, 1);
      pen.fillStyle = colour === "none" ? "transparent" : colour;
      pen.fillRect(0, 0, 1, 1);
      return [...pen.getImageData(0, 0, 1, 1).data].join();
    });
    const dashed = style.strokeDasharray !== "none" && !node.matches("text");
    return [node.tagName, node.textContent, ...colours, dashed].join(" ");
  })"""

# It speaks as reveal.js does, and notes what it is told and which keys it gets.
DECK = """<iframe src="player.html" width="1300" height="700"
  onload="contentWindow.postMessage('slide:start', '*')"></iframe>
<script>
  heard = [];
  onmessage = ({ data }) => heard.push(JSON.parse(data).method);
  onkeydown = ({ key }) => heard.push(key);
</script>"""


@pytest.mark.parametrize(
    ("name", "move"),
    [("cky: Filling the triangle", 12), ("chart: A first chart", 14), ("06-cky", None)],
)
def test_a_slide_has_the_players_shapes_in_its_colours(page, tmp_path, name, move):
    played = (
        work.played(every_example()[name].setup).scene if move else work.staged(lessons()[name])
    )
    scene = json.loads(played)
    (tmp_path / "player.html").write_text(player_page(scene), "utf-8")
    open_player(page, (tmp_path / "player.html").as_uri())
    for key in ["ArrowRight"] * move if move else "lll":
        page.keyboard.press(key)
    on_screen = page.evaluate(LOOKS, ".stage .picture :is(rect, path, text:not(:empty))")
    slide = slides_of(scene, move and (move, move))[-1]
    picture = max(slide, key=lambda part: part.drawing.bounds[3] * part.scale)
    page.set_content(*svg_files([[picture]]).values())
    assert len(on_screen) > 10
    assert page.evaluate(LOOKS, "g :is(rect, path, text)") == on_screen


@pytest.mark.parametrize(
    ("name", "move", "is_sum"),
    [("cky: Filling the triangle", 12, True), ("cky: Filling the triangle", 1, False)],
)
def test_a_slides_card_has_an_equals_sign_where_the_players_has(page, tmp_path, name, move, is_sum):
    scene = json.loads(work.played(every_example()[name].setup).scene)
    (tmp_path / "player.html").write_text(player_page(scene), "utf-8")
    open_player(page, (tmp_path / "player.html").as_uri())
    for _ in range(move):
        page.keyboard.press("ArrowRight")
    before = page.locator(".sign").all_text_contents()
    page.set_content(*svg_files(slides_of(scene, (move, move))).values())
    assert ("=" in before) is is_sum
    assert ("=" in page.locator("text").all_text_contents()) is is_sum


@pytest.mark.parametrize(
    ("clicks", "told", "move"), [("Down Down Down", "next", 5), ("Down Up Up", "prev", 3)]
)
def test_a_clicker_steps_the_player_and_then_the_deck(page, tmp_path, cli, clicks, told, move):
    flags = "--html", tmp_path / "player.html", "--steps", "3-5"
    cli("parse", "-a", "cky", "-g", ROOT / "grammars/attachment.pcfg", "she ate the fish", *flags)
    (tmp_path / "deck.html").write_text(DECK)
    page.goto((tmp_path / "deck.html").as_uri())
    player = page.frame_locator("iframe").locator(".player.presenting")
    player.wait_for()
    for click in clicks.split():
        page.keyboard.press(f"Page{click}")
    page.wait_for_function("heard.length > 0")
    page.keyboard.press("PageDown")
    assert page.evaluate("heard") == [told, "PageDown"]
    assert player.locator(".position").inner_text().startswith(f"move {move} ")
