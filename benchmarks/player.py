"""How long a step, a jump and an edit take in Chromium, beside a rerun of the page."""

import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from engine import parse, read_grammar
from engine.views import scene_of
from engine.views.offline import player_page
from tests.browsing import chromium, enter, new_player, open_player, serve
from ui.work import MAX_EVENTS

from .common import print_table

# Each move starts a frame, and is timed until that frame is laid out and painted.
_MOVES = """async (steps) => {
  const times = [];
  for (const step of steps) {
    await new Promise((done) => setTimeout(() => requestAnimationFrame(done), 30));
    const started = performance.now();
    player.go(step);
    await scheduler.postTask(() => {}, { priority: "user-blocking" });
    times.push(performance.now() - started);
  }
  return times.slice(1);
}"""


def moves(page: Any) -> dict[str, list[float]]:
    grammar = read_grammar("S -> S S | a")
    run = parse(grammar, "a " * 58, options={"stop": "exhaust"}, record=MAX_EVENTS)
    assert len(run.events) == MAX_EVENTS
    scene, times = scene_of(run), {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "player.html")
        path.write_text(player_page(scene.to_json()), "utf-8")
        open_player(page, path.as_uri())
    for tab in scene.tabs:
        page.get_by_role("tab", name=tab.title).click()
        times[f"step, {tab.title}"] = page.evaluate(_MOVES, list(range(25_000, 25_101)))
        times[f"jump, {tab.title}"] = page.evaluate(
            _MOVES, [n * 30_011 % (MAX_EVENTS + 1) for n in range(101)]
        )
    return times


def edits(page: Any) -> list[float]:
    times = []
    with serve() as url:
        open_player(page, f"{url}/Chart_parsing")
        grammar = page.get_by_role("textbox", name="Grammar", exact=True).input_value()
        for n in range(1, 11):
            with new_player(page):
                started = time.perf_counter()
                enter(page, "Grammar", grammar.replace("ate' [0.6]", f"ate' [{0.6 - n / 100}]"))
            page.locator(".player .picture").wait_for()
            times.append(1000 * (time.perf_counter() - started))
    return times


def main() -> None:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        times = moves(page) | {"edit to first frame (a rerun)": edits(page)}
    rows = [(name, f"{statistics.median(ms):.1f}", f"{max(ms):.1f}") for name, ms in times.items()]
    print_table(["", "median ms", "worst ms"], rows)


if __name__ == "__main__":
    main()
