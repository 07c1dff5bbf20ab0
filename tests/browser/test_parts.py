"""A scene that comes in two parts, in the player and on a page."""

import json

from playwright.sync_api import expect

from engine.base.paths import PLAYER
from engine.classroom.links import fields_of, pack
from engine.views import scene_of
from engine.views.offline import compact, in_parts, player_page
from support.browsing import downloaded, enter, new_player, open_player
from support.layout_audit import scene_in
from support.scenes import LONG


def test_the_opening_plays_and_the_rest_arrives_where_the_viewer_is(page, tmp_path):
    opening, rest = (json.loads(compact(part)) for part in in_parts(scene_of(LONG["beam"].run())))
    (tmp_path / "opening.html").write_text(player_page(opening), "utf-8")
    page.goto((tmp_path / "opening.html").as_uri())
    stage = page.locator(".stage")
    expect(stage.locator(".picture").first).to_be_visible()
    page.keyboard.press("End")
    expect(stage).to_contain_text("Still drawing…")
    page.get_by_role("tab", name="Growth").click()
    expect(stage).to_contain_text("Still drawing…")
    position = page.locator(".position").inner_text()

    page.evaluate("(rest) => player.complete(JSON.parse(rest))", compact(rest))
    expect(stage).to_contain_text("Values copied")
    expect(page.get_by_role("tab", name="Growth")).to_have_attribute("aria-selected", "true")
    assert page.locator(".position").inner_text() == position
    page.get_by_role("tab", name="Three stacks").click()
    expect(stage.locator(".picture").first).to_be_visible()


def test_a_second_rest_for_the_same_opening_is_waited_for_and_delivered(page):
    module = (PLAYER / "rest.js").read_text("utf-8").replace("export ", "")
    heard = page.evaluate(f"""async () => {{
      {module}
      const {{ signal }} = new AbortController();
      deliverRest({{ key: "a", rest: "early" }});
      const first = await restOf("a", signal);
      const second = restOf("a", signal, first);
      deliverRest({{ key: "a", rest: "early" }});
      deliverRest({{ key: "b", rest: "another scene's" }});
      deliverRest({{ key: "a", rest: "edited" }});
      return [first, await second];
    }}""")
    assert heard == ["early", "edited"]


def test_a_page_completes_a_link_an_edit_and_an_export(page, app, tmp_path):
    link = pack(fields_of(LONG["beam"]))
    open_player(page, f"{app}/Beam_search?beam={link}&tab=Beam&step=400")
    stage = page.locator(".stage")
    expect(page.get_by_label("Step", exact=True)).to_have_value("400")
    expect(stage.locator(".picture")).to_contain_text("dog")

    with new_player(page):
        enter(page, "Sentence", "I saw the man with a cat in the park")
    page.keyboard.press("End")
    expect(stage.locator(".picture")).to_contain_text("saw")

    page.keyboard.press("?")
    page.get_by_role("button", name="Export as").click()
    scene = scene_in(downloaded(page, "Offline player", tmp_path))
    assert "cat" in compact(scene["tabs"]) and "Still drawing" not in compact(scene)
