"""The scene of surprisal: a bar over each word, and the reading that is likeliest so far."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice

from ...base.wording import probability, quoted
from ...run import Run
from ...views.choices import Choice, Question
from ...views.draw.layout import columns
from ...views.draw.panels import Panel, Tab, Table
from ...views.draw.picture import BOX, LINE, ROOM_HEIGHT, Picture, box_width, pin
from ...views.draw.trees import draw_trees, nodes_of, row_to_fit
from ...views.moves import Move, Term
from ...views.narrator import Narrator, Wording
from ...views.scene import Scene
from .prefixes import Prefix

_TALLEST = 150
_SURPRISING = 2  # bits, from which the reading before the word is drawn too
_MOST_TREES = 40


def _bits(prefix: Prefix) -> str:
    return f"{prefix.bits:.2f}".replace("inf", "∞")


def _says(prefix: Prefix) -> str:
    if not prefix.likeliest:
        return "No sentence of the grammar begins like this."
    chance = probability(min(0.0, prefix.after - prefix.before))
    verdict = "a surprise" if prefix.bits >= _SURPRISING else "no surprise"
    bits = f"−log₂ {chance} ≈ {_bits(prefix)} bits"
    return f"The less likely a word, the higher its surprisal: {bits}. That is {verdict}."


def _prefix(n: Narrator) -> str:
    prefix = n.event.detail_as(Prefix)
    words = n.words(0, n.event.item.end)
    return f"A sentence begins with {words} with probability {probability(prefix.after)}."


WORDING: Wording = {"prefix": _prefix}


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    prefixes = scene.history.details(Prefix)
    scene.moves = _moves(scene, prefixes)
    bars = Panel("Surprisal, in bits", _bars(scene, {}))
    for count, step in enumerate([*prefixes][:_MOST_TREES], 1):  # each is scaled to its tallest
        shown = dict(islice(prefixes.items(), count if count < _MOST_TREES else None))
        bars.show(step, _bars(scene, shown))
    scene.tabs = [Tab("Surprisal", [bars, _readings(scene, prefixes)], wide=True)]
    scene.beats = list(prefixes)
    scene.own_questions = [*_questions(scene, prefixes)]
    if (total := run.answer.extra.get("total")) is not None and not run.trace.truncated:
        scene.outcome = f"The whole sentence has probability {probability(total)}."
    return scene


def _begins(scene: Scene, length: int, log: float) -> Term:
    words = scene.run.job.sentence.words[:length]
    label = f"P(up to {quoted(words[-1:])})"
    return Term(label if words else "any sentence", probability(log))


def _moves(scene: Scene, prefixes: Mapping[int, Prefix]) -> Iterator[Move]:
    for step, prefix in prefixes.items():
        word = scene.history.event(step).item
        sums = [_begins(scene, word.end, prefix.after), _begins(scene, word.start, prefix.before)]
        coming = f"read “{word.label.text}”"
        if prefix.before == -math.inf:
            yield Move(step, "read", coming, _says(prefix), made=[word])
            continue
        chance = probability(min(0.0, prefix.after - prefix.before))
        made = Term(f"chance of “{word.label.text}”", chance, word)
        yield Move(step, "read", coming, _says(prefix), sums, made, "÷")


def _questions(scene: Scene, prefixes: Mapping[int, Prefix]) -> Iterator[Question]:
    for step, prefix in prefixes.items():
        if prefix.likeliest and abs(prefix.bits - 1) > 0.05:
            word = scene.history.event(step).item
            sums = [_begins(scene, word.end, prefix.after)]
            sums += [_begins(scene, word.start, prefix.before)]
            why = f"One bit halves the prefix probability. This is {_bits(prefix)} bits."
            choices = [Choice("Under 1 bit", prefix.bits < 1, why)]
            choices += [Choice("Over 1 bit", prefix.bits > 1, why)]
            prompt = f"How surprising is “{word.label.text}”?"
            yield Question(step, "push", prompt, choices, premises=sums, sign="÷")


def _bars(scene: Scene, prefixes: Mapping[int, Prefix]) -> Picture:
    words, picture = scene.run.job.sentence.words, Picture()
    xs = columns(
        len(words), [(k, k + 1, box_width(word, "0.0000") - 2) for k, word in enumerate(words)]
    )
    for k, word in enumerate(words):
        picture.text((xs[k] + xs[k + 1]) / 2, 0, word)
    picture.text(xs[-1] / 2, 2 * LINE + 2, "P of the words up to here", style="quiet")
    most = max(
        [1.25 * _SURPRISING, *(prefix.bits for prefix in prefixes.values() if prefix.likeliest)]
    )
    if all(prefix.bits < 0.7 * _SURPRISING for prefix in prefixes.values()):  # it gives the scale
        line = -LINE - _TALLEST * _SURPRISING / most
        for shape in picture.divider(f"a surprise: {_SURPRISING} bits or more", line, xs[-1]):
            shape.style = "quiet dotted"
    pin(picture, 0, -_TALLEST - 3 * LINE, 0, 0)
    for step, prefix in prefixes.items():
        word = scene.history.event(step).item
        if prefix.before > -math.inf:
            x, height = (xs[word.start] + xs[word.end]) / 2, _TALLEST * min(1, prefix.bits / most)
            picture.box(x, -LINE - height / 2, "", 40, max(2, height), item=word)
            picture.text(x, -2 * LINE - height - 2, f"{_bits(prefix)}\nbits")
            picture.text(x, LINE + 2, probability(prefix.after), style="quiet")
            for shape in picture.shapes[-3:]:
                shape.at(step)
    return picture


def _readings(scene: Scene, prefixes: Mapping[int, Prefix]) -> Panel:
    panel = Panel("The likeliest reading so far", Table(rows=[["No word is read yet."]]))
    panel.weight, before = 1.4, None
    for number, (step, prefix) in enumerate(prefixes.items()):
        if not prefix.likeliest or number >= _MOST_TREES:
            text = "It is too large to draw." if prefix.likeliest else "No reading is left."
            panel.show(step, Table(rows=[[text]]))
            break
        picture = Picture()
        if before and prefix.bits >= _SURPRISING:
            _draw_reading(picture, before, "before")
            for shape in picture.shapes:
                shape.style += " quiet"
        _draw_reading(picture, before := prefix, "now" * bool(picture.shapes))
        word = scene.history.event(step).item
        leaves = [shape for shape in picture.shapes if shape.style == "word"]
        for shape in [leaf for leaf in leaves if leaf.text == word.label.text][-1:]:
            shape.item = word
        panel.show(step, picture)
    return panel


def _draw_reading(picture: Picture, prefix: Prefix, when: str) -> None:
    assert prefix.likeliest
    roots, left = [nodes_of(prefix.likeliest)], picture.width + BOX * bool(picture.shapes)
    draw_trees(roots, picture, left, row_to_fit(roots, ROOM_HEIGHT - 6 * BOX))
    picture.text((left + picture.width) / 2, BOX + 6, when)
