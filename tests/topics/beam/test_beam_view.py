"""What the beam scene draws, against the searches themselves."""

import json
from collections import defaultdict
from dataclasses import replace

import pytest

from engine import Sentence, parse
from engine.base.wording import BOLD
from engine.classroom.lessons import read_lesson
from engine.models.cost_table import random_case
from engine.setups import examples
from engine.topics.beam.record import Record, below
from engine.training.library import load_model
from engine.views import scene_of
from engine.views.parser_stacks import stack_after
from support.browsing import ROOT
from support.scenes import check
from ui import work

EXAMPLES = {example.title: example.setup for example in examples("beam", retired=True)}


def three_stacks(scene):
    return next(tab for tab in scene.tabs if tab.title.lower().endswith("stacks"))


def seen(panel, step):
    """The frame at a step, and the state and text of each of its shapes that is visible."""
    frame = panel.frames[[number for at, number in panel._shown if at <= step][-1]]
    looks = {}
    for shape in getattr(frame, "shapes", ()):
        past = [c for c in shape.timeline or [(0, "done", shape.text)] if c[0] <= step]
        if past and past[-1][1] != "hidden":
            looks[shape] = past[-1][1:]
    return frame, looks


def paths(frame):
    """The stacks that a picture's lines spell, each as its labels from the bottom up."""
    under = defaultdict(list)
    for [upper], lower, _ in frame.arcs:
        under[upper].append(lower)

    def down(cell):
        label = cell.text.replace("\n", " ")
        return [(*rest, label) for lower in under[cell] for rest in down(lower)] or [(label,)]

    covered = {lower for lowers in under.values() for lower in lowers}
    tops = [shape for shape in frame.shapes if shape.form == "box" and shape not in covered]
    return sorted(path for top in tops for path in down(top))


def heads(path):
    return tuple(BOLD.search(label)[1] if BOLD.search(label) else label for label in path)


@pytest.mark.parametrize(
    "title", ["One beam, kept three ways", "Lazy expansion", "Labelled arc-eager"]
)
def test_each_picture_spells_the_stacks_that_the_actions_build(title):
    run = EXAMPLES[title].run()
    system, panels = run.job.system, three_stacks(scene_of(run)).panels
    for step, event in run.history.find("phase")[1:]:
        stacks = (stack_after(system, x.actions()).words for x in event.detail)
        wanted = sorted(tuple(system.sentence.words[w] for w in each) for each in stacks if each)
        frames = [seen(panel, step)[0] for panel in panels]
        drawn = [frame for frame in frames if hasattr(frame, "shapes")]  # each one that differs
        copied, *shared = (sorted(map(heads, paths(frame))) for frame in drawn)
        has_tree = any("Tree-structured" in s.text for frame in drawn for s in frame.shapes)
        tree, *graph = shared if has_tree else [copied, *shared]
        if len(max(wanted, key=len, default=())) <= 6:  # deeper ones lose their bottoms
            assert copied == tree == wanted
            assert all(len(each) <= len(wanted) ** 2 and each for each in graph)


def test_three_stacks_opens_where_the_three_clearly_differ():
    scene = scene_of(EXAMPLES["One beam, kept three ways"].run())
    frames = [seen(panel, scene.opens[0])[0] for panel in three_stacks(scene).panels]
    copied, tree, graph = (sum(s.form == "box" for s in frame.shapes) for frame in frames)
    assert copied >= 1.5 * tree and tree >= 1.5 * graph
    assert paths(frames[0]) == paths(frames[1]) == paths(frames[2])
    for frame, cells in zip(frames, (copied, tree, graph), strict=True):
        assert any(f": {cells} cells" in shape.text for shape in frame.shapes)


def test_a_wide_beam_holds_the_same_stacks_with_and_without_merging():
    for seed in range(12):
        model, sentence = random_case(seed, 5)
        plain, merged = (
            Record(parse(model, sentence, name, {"width": 10_000}, record=True), None)
            for name in ("beam", "dp-beam")
        )
        assert [now.stacks for now in plain.rounds] == [now.stacks for now in merged.rounds]
        for ours, theirs in zip(plain.rounds, merged.rounds, strict=True):
            cells = {plain.graph_cell(x) for x in below(ours.kept)}
            assert len(cells) == len(below(theirs.kept))


def test_the_dp_beams_card_shows_the_stacks_that_merge():
    scene = scene_of(EXAMPLES["A beam that merges"].run())
    move = next(m for m in scene.moves if m.verb == "merge" and "[with]" in m.conclusion.label)
    assert {BOLD.findall(scene.name(under))[-1] for under in move.used} == {"ate", "raw", "fish"}


def test_a_lesson_that_names_a_former_tab_opens():
    text = (ROOT / "tests/released/lessons-e4b9a23/15-three-stacks.toml").read_text("utf-8")
    lesson = read_lesson(text.replace('tab = "Three stacks"', 'tab = "TSS"'))
    stops = json.loads(work.staged(lesson))["lesson"]["stops"]
    assert stops[0]["tab"] == "Three stacks"


def test_the_examples_show_what_their_notes_promise():
    lost = EXAMPLES["The gold tree falls off"]
    plain, merged = lost.run(), replace(lost, algorithm="dp-beam").run()
    assert merged.logprob > plain.logprob
    assert [*scene_of(plain).marks] == ["gold lost", "equal tops"]
    assert [*scene_of(merged).marks] == ["gold lost, plain"]
    assert Record(EXAMPLES["Exponentially many stacks"].run(), None).rounds[-1].stacks > 2_000_000
    merging = Record(EXAMPLES["States merge"].run(), None)
    assert any(len(x.tails) > 1 for x in merging.nodes.values())


def test_a_stack_with_no_row_may_be_deeper_than_those_that_are_drawn():
    sentence = "I saw the man with a dog in the park by the lake"
    run = parse(load_model("bundled:tags"), sentence, "beam", {"width": 64}, record=3_000)
    assert [tab["title"] for tab in check(scene_of(run))["tabs"][:2]] == ["Beam", "Three stacks"]


@pytest.mark.parametrize("name", ["beam", "dp-beam"])
def test_odd_runs_play_and_say_what_is_missing(name):
    model = load_model("bundled:tags")

    def played(sentence, **options):
        return check(scene_of(parse(model, sentence, name, options, record=True)))

    assert "no words" in played("")["outcome"]
    assert played("a dog barked", **{"max-items": 3})["outcome"]
    crossing = Sentence(("a", "b", "c", "d"), heads=(3, 4, 0, 3))
    assert "crosses" in played(crossing)["opening"]
    assert "first 100 steps" in str(played("dog " * 55, width=1)["tabs"][0])
    drawn = "3 of the beam's" if name == "beam" else "The best 3 after it"
    assert drawn in str(played("dog " * 4, width=20)["tabs"][:2])
    assert "more kept" in str(played("dog " * 7, width=20)["tabs"][:2])
