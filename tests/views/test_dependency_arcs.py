"""A labelled arc shows its label, where nothing hides it."""

import random

from engine import parse
from engine.training.library import load_model
from engine.views import scene_of
from engine.views.draw.picture import Picture
from engine.views.draw.trees import arcs_of, draw_dependencies
from support.layout_audit import Auditor

SENTENCE = "I saw a dog in the park by the lake"


def projective_heads(chance, start, end, head, heads):
    if start < end:
        root = chance.randrange(start, end)
        heads[root] = head
        projective_heads(chance, start, root, root + 1, heads)
        projective_heads(chance, root + 1, end, root + 1, heads)
    return heads


def test_every_label_is_drawn_clear_of_the_lines_and_of_the_others(page):
    run = parse(load_model("bundled:labelled"), SENTENCE, "greedy", record=True)
    scene, chance = scene_of(run), random.Random(0)
    panel = scene.tabs[0].panels[0]
    scene.tabs[1:] = []
    panel._shown.clear()
    for step in range(1, 21):
        heads = projective_heads(chance, 0, 10, 0, [0] * 10)
        labels = [chance.choice(["det", "acl:relcl", "nmod:a-very-long-one"]) for _ in heads]
        picture = draw_dependencies(SENTENCE.split(), arcs_of(heads, labels))
        drawn = sorted(shape.text for shape in picture.shapes if shape.text in labels)
        assert drawn == sorted(labels)
        panel.show(step, picture)
    faults = Auditor(page).faults(scene.to_json(), range(1, 21))
    assert [fault for *_, fault in faults if fault.startswith(("overlap", "through"))] == []


def test_why_not_labels_the_arcs_that_were_returned():
    run = parse(load_model("bundled:labelled"), "I saw a dog", "greedy", record=True)
    panels = scene_of(run, expected="0 1 2 3").tabs[-1].panels
    [picture] = [frame for panel in panels for frame in panel.frames if isinstance(frame, Picture)]
    labels = {label for label, head in zip(run.answer.labels, run.heads, strict=True) if head}
    assert labels and labels <= {shape.text for shape in picture.shapes}
