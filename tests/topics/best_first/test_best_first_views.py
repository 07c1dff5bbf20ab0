"""The scenes of the Best-first page, and its sidebar."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from engine import parse, replay
from engine.base.wording import score_text, unmarked
from engine.formats import corpora
from engine.models import uploads
from engine.models.cost_table import random_case
from engine.setups import Setup, examples
from engine.training import library
from engine.views import scene_of
from support.scenes import check
from support.treebanks import CROSSING, PROJECTIVE, conllu
from ui.desk import Desk
from ui.messages import plain
from ui.workers import WORKERS

pytestmark = pytest.mark.usefixtures("mirror")

EXAMPLES = {example.title: example.setup for example in examples("best-first")}


@pytest.mark.parametrize("bound", [0, 2])
@pytest.mark.parametrize("lazy", [False, True])
def test_random_runs_play(bound, lazy):
    for seed in range(12):
        table, sentence = random_case(seed, seed % 6)
        run = parse(table, sentence, "dp-best-first", {"bound": bound, "lazy": lazy}, record=True)
        for view in ("", "Blow-up"):
            assert check(scene_of(run, view))["steps"]["kind"]


def test_the_next_pop_is_announced_with_the_least_cost_that_waits():
    scene = scene_of(run := EXAMPLES["Derivations merge"].run())
    assert scene.moves[-1].end == scene.end
    for step in scene.beats:
        least = score_text(-max(replay(run.events[: step - 1])["queue"].values()))
        name = scene.name(run.events[step - 1].item)
        assert scene.move_at(step).coming == f"pop {name}, at cost {least}"


@pytest.mark.parametrize("title", ["Derivations merge", "A bounded queue", "Lazy expansion"])
def test_a_card_adds_up_as_it_is_written_to_the_cost_in_the_log(title):
    scene = scene_of(EXAMPLES[title].run())
    sums = [move for move in scene.moves if move.sign]
    assert len(sums) >= 3  # a stack with several actions has its sums in the picture
    for move in sums:
        total = float(move.conclusion.figure.removeprefix("cost "))
        assert sum(float(term.figure) for term in move.premises) == pytest.approx(total)
        logged = [e for at, e in scene.lives[move.conclusion.item] if scene.move_at(at) is move]
        assert total in [pytest.approx(-event.score, abs=0.0051) for event in logged]
    pictures = [frame for frame in scene.tabs[0].panels[0].frames if hasattr(frame, "shapes")]
    texts = (unmarked(shape.text) for picture in pictures for shape in picture.shapes)
    drawn = [found for text in texts if (found := re.fullmatch(r"(\S+) \+ (\S+) = (\S+)", text))]
    assert len(drawn) > max(10, len(sums) / 2)
    for before, added, total in (map(float, found.groups()) for found in drawn):
        assert before + added == pytest.approx(total)


def test_a_merge_shows_both_stacks_and_what_the_model_looks_at():
    scene = scene_of(EXAMPLES["Derivations merge"].run())
    move = next(move for move in scene.moves if move.verb == "merge")
    assert "the same on top of both: verb, determiner" in move.says
    assert len({term.label for term in move.premises}) == 2


def test_the_greedy_parser_is_asked_about_once_its_costs_are_drawn():
    scene = scene_of(EXAMPLES["Greedy goes wrong"].run())
    right = [c.text for q in scene.questions for c in q.choices if c.right]
    assert right[:2] == ["attach “she” to “ate”", "attach “fish” to “ate”"]
    assert {scene.history.event(q.step).kind for q in scene.questions} == {"prune"}


def test_left_and_right_states_are_those_that_reduces_use():
    for seed in range(8):
        run = parse(*random_case(seed, 6), "dp-best-first", record=True)
        related = scene_of(run).related
        for left, right in {e.antecedents for e in run.events if len(e.antecedents) == 2}:
            (_, rights, _), (lefts, _, corner) = related(left).values(), related(right).values()
            assert left in lefts and {right, *corner} == set(rights)


def sidebar(setup):
    import streamlit as st

    from engine import InputError
    from engine.algorithms import find_algorithm
    from ui.model_inputs import model_inputs
    from ui.state import form_of

    try:
        st.session_state["setup"] = model_inputs(form_of("x", setup), find_algorithm("greedy"))
    except InputError as error:
        st.error(str(error))


def visit(model, **state):
    app = AppTest.from_function(sidebar, args=(Setup(model=model),), default_timeout=120)
    for key, value in state.items():
        app.session_state[key] = value
    return app.run()


@pytest.fixture
def sent(monkeypatch, mirror):
    """What is sent to a worker runs here instead, where the mirror stands in for NLTK's index."""
    jobs = []
    monkeypatch.setattr(WORKERS, "call", lambda job, *given, **_: jobs.append(job) or job(*given))
    yield jobs
    library.named_model.cache_clear()


def test_one_click_downloads_and_trains_in_a_worker(sent):
    app = visit("penn")
    assert app.caption[0].value == plain(corpora.PENN_TERMS) and not sent
    app.button[0].click().run()
    assert not app.error and not app.exception
    work = [getattr(job, "func", job) for job in sent]
    assert work == [corpora.download_penn, library.prepare, library.survey]
    assert app.session_state["setup"].model == "penn" and library.is_ready("penn")


def test_an_upload_is_offered_only_to_its_owner(sent):
    name = uploads.store(conllu(PROJECTIVE, CROSSING).encode())
    owner = visit(name, desk=Desk("owner", uploads={name: "mine.conllu"}))
    assert owner.selectbox[0].options[-1] == "mine.conllu"
    assert "1 non-projective tree" in owner.caption[0].value
    other = visit(name)
    assert len(other.selectbox[0].options) == len(owner.selectbox[0].options) - 1
    assert other.session_state["setup"].model == "bundled" and "private" in other.info[0].value
