"""The input as a line of words: those that are read, the next one, and the rest."""

from collections.abc import Hashable, Sequence

from ...base.wording import shortened
from .panels import KeyEntry, State
from .picture import BOX, Picture, box_width

INPUT_HEIGHT = 40
_AROUND = 6  # words on each side of the next one
INPUT_KEY = (
    KeyEntry("a", "next in the input", "good", "word"),
    KeyEntry("a", "unread", "ghost", "word"),
    KeyEntry("a", "no way on", "bad", "word"),
)


def draw_input(
    picture: Picture,
    words: Sequence[str],
    read: int,
    width: float,
    stopped: bool,
    last: Hashable,
    numbered: bool = False,
) -> None:
    """Write the part of the input at the next word under a picture. `last` is the item read."""
    first = max(0, read - _AROUND)
    shown = dict(enumerate([*map(shortened, words[first : read + _AROUND]), "$"], first))
    shown = {n: word for n, word in shown.items() if n < read + _AROUND}
    while (room := sum(box_width(word) + 3 for word in shown.values())) > width - 40:
        start, end = min(shown), max(shown)
        del shown[start if read - start >= end - read else end]
    left, y = -room / 2, INPUT_HEIGHT - BOX / 2
    for side, is_cut in ((-1, 0 not in shown), (1, len(words) not in shown)):
        if is_cut:
            picture.text(side * (room / 2 + 10), y, "…", style="quiet")
    for number, word in shown.items():
        next_word: State = "bad" if stopped else "good"
        state: State = "done" if number < read else "ghost" if number > read else next_word
        item = last if number == read - 1 else None
        picture.box(left + box_width(word) / 2, y, word, style="word", item=item).at(0, state)
        if numbered:
            picture.text(left + box_width(word) / 2, y + BOX, str(number), style="quiet")
        left += box_width(word) + 3
