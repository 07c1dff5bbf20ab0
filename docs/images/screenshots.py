"""Follow the manual's walk-throughs, and take their pictures.

PYTHONPATH=tests python -m docs.images.screenshots [WALK]...
"""

import sys
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from support.browsing import (
    choose,
    chromium,
    enter,
    new_player,
    open_player,
    open_tab,
    serve,
    settle,
)

HERE = Path(__file__).parent


def screen(page: Page) -> Image.Image:
    """The window once it is still, with the pointer out of the way."""
    settle(page)
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)
    return Image.open(BytesIO(page.screenshot())).convert("RGB")


def save(page: Page, name: str) -> None:
    screen(page).save(HERE / f"{name}.png", optimize=True)


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)


def teaching(page: Page, address: str) -> None:
    open_player(page, address)
    save(page, "home")
    with new_player(page):
        page.locator(".st-key-suited").get_by_role("button", name="CKY", exact=True).click()
    settle(page)
    page.get_by_label("What to run to").select_option("merge")
    press(page, "Home", "n", "f", "ArrowLeft", "q")
    save(page, "teach-predict")
    press(page, "q", "End")
    open_tab(page, "Parses")
    save(page, "teach-parses")


def homework(page: Page, address: str) -> None:
    page.goto(f"{address}/Homework")
    sheet = page.frame_locator("iframe")
    for cell, symbol in {"0,1": "NP", "1,2": "V", "2,3": "Det", "3,4": "N", "2,4": "VP"}.items():
        sheet.locator(f'[data-id="{cell}"]').fill(symbol)
    sheet.get_by_role("button", name="Check").click()
    save(page, "homework")


def proofs(page: Page, address: str) -> None:
    open_player(page, f"{address}/Proofs")
    with new_player(page):
        choose(page, "Algorithm", "Knuth's best-first CKY")
    settle(page)
    enter(page, "Your own priority", "inside / width")
    page.locator(".player").get_by_text("inside / width").first.wait_for(state="attached")
    settle(page)
    page.get_by_role("button", name="Find a counterexample").first.click()
    page.get_by_text("gave a wrong answer").wait_for(timeout=120_000)
    screen(page)
    press(page, "Home", "n")
    page.get_by_role("tab", name="Cause").click()
    save(page, "proof-cause")


def blow_up(page: Page, address: str) -> None:
    open_player(page, address)
    page.get_by_text("Watch search blow up").click()
    page.get_by_role("tab", name="Repeats").wait_for()
    save(page, "blow-up")
    with new_player(page):
        choose(page, "Example", "Far past any budget")
    open_tab(page, "Growth")
    save(page, "blow-up-growth")


def main() -> None:
    """Arguments name the walk-throughs to follow. With none, it follows them all."""
    with serve() as address, chromium() as browser:
        for walk in (teaching, homework, proofs, blow_up):
            if walk.__name__ in sys.argv or len(sys.argv) == 1:
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(90_000)
                walk(page, address)
                page.close()


if __name__ == "__main__":
    main()
