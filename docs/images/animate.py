"""Record the README's pictures, from the checkout: python -m docs.images.animate"""

from io import BytesIO
from pathlib import Path

from PIL import Image

from tests.browsing import chromium, open_player, serve

HERE = Path(__file__).parent
WIDTH = 1000


def main() -> None:
    frames: list[Image.Image] = []
    with serve() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})

        def press(*keys: str) -> None:
            for key in keys:
                page.keyboard.press(key)
            page.wait_for_timeout(300)
            shot = Image.open(BytesIO(page.screenshot())).convert("RGB")
            small = shot.resize((WIDTH, WIDTH * 768 // 1366), Image.Resampling.LANCZOS)
            frames.append(small.quantize(method=Image.Quantize.FASTOCTREE))

        open_player(page, f"{address}/Chart_parsing")
        page.wait_for_timeout(2000)
        press("n", *["ArrowUp"] * 6)
        for _ in range(5):
            press("ArrowDown")
        press("n", "ArrowLeft")
        press("ArrowRight")
        press("t")
        press("i")
        press("Escape", "End", "t", "t")

        page.get_by_role("link", name="Parsescope").click()
        page.get_by_text("Watch search blow up").click()
        page.get_by_role("tab", name="Side by side").wait_for()
        page.wait_for_timeout(2000)
        page.keyboard.press("End")
        page.screenshot(path=HERE / "blow-up.png")
    durations = [900] * 6 + [2200] * 5
    path = HERE / "player.gif"
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=durations, loop=0)


if __name__ == "__main__":
    main()
