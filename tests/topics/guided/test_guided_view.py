"""The scene of pcfg-lr, and its comparison with the Viterbi parse."""

import random

import pytest
from playwright.sync_api import expect

from engine import parse, read_grammar
from engine.setups import examples
from engine.topics.guided.wording import compare
from engine.views import scene_of
from support.browsing import layout_faults, open_player
from support.brute_force import random_grammar, random_sentence
from support.scenes import check


def example(words):
    return next(e.setup for e in examples("lr") if words in e.title)


@pytest.mark.slow
@pytest.mark.parametrize("record", [True, 7])
def test_any_run_plays_and_leaves_the_viterbi_parse_just_if_it_ends_worse(record):
    left = 0
    for seed in range(120 if record is True else 30):
        chance = random.Random(seed)
        grammar = random_grammar(chance, empties=record == 7)
        words = random_sentence(chance, grammar, 7)
        options = {"lookahead": chance.randint(1, 2), "depth": chance.choice([0, 0, 1, 2])}
        options["structural"] = chance.random() < 0.4
        run = parse(grammar, words, "pcfg-lr", options, record=record)
        scene = scene_of(run)
        assert scene.run.trace.truncated or not scene.end or scene.moves[-1].end == scene.end
        assert max(map(len, check(scene)["steps"]["narration"]), default=0) <= 220
        best = parse(grammar, words).logprob
        if record is True and best is not None:
            worse = run.logprob is None or run.logprob < best - 1e-9
            assert ("leaving the Viterbi parse" in scene.marks) == worse
            left += worse
    assert left > 3 or record == 7


def test_a_tie_between_best_parses_is_not_the_departure():
    """Both bracketings of x x x are best; the real mistake is the tag of w, whichever it took."""
    for p in (0.4, 0.05):
        grammar = read_grammar(
            f"S -> X A [0.9] | X B [0.1]\nX -> X X [{p}] | 'x'\nA -> P Y\nB -> Q Z\n"
            "P -> 'w'\nQ -> 'w'\nY -> M 'y'\nZ -> M 'z'\nM -> 'm'"
        )
        departure = compare(parse(grammar, "x x x w m z", "pcfg-lr")).departure
        assert (str(departure.wanted), departure.cure) == ("reduce Q → 'w'", 2)


def test_no_lookahead_up_to_three_helps_where_the_clue_is_further_off():
    setup = example("postponed labels")
    assert compare(setup.run()).departure is None
    run = parse(setup.job().grammar, setup.sentence, "pcfg-lr", record=True)
    assert "No lookahead up to 3 avoids this." in " ".join(scene_of(run).narration)


def test_backtracing_writes_the_chosen_labels_into_the_tree():
    scene = scene_of(example("postponed labels").run())
    shapes = scene.tabs[0].panels[0].frames[0].shapes
    [have] = [shape for shape in shapes if shape.text == "{Aux, V}"]
    step, _, label = have.timeline[-1]
    assert (scene.events[step - 1].line, label) == ("backtrace", "V")


def test_down_the_garden_path_and_out_with_more_lookahead(page, app):
    open_player(page, f"{app}/LR_parsing")
    page.get_by_role("combobox", name="Example").fill("garden path")
    page.get_by_role("option", name="Guided: a garden path").click()
    expect(page.get_by_role("region", name="Which action is likeliest")).to_be_visible()
    expect(page.locator("body")).not_to_contain_text("ead end")
    page.locator(".player select", has_text="leaving").select_option("leaving the Viterbi parse")
    page.get_by_label("Run on to it").click()
    expect(page.locator(".narration")).to_contain_text("the whole sentence needs")
    page.get_by_role("tab", name="Terms").click()
    terms = page.get_by_role("region", name="The terms that add up to its expected count")
    expect(terms).to_contain_text("VP → • V Adv")
    page.locator(".picture").get_by_text("reduce Part → 'raced'").click()
    expect(terms).to_contain_text("RC → • Part Adv")
    assert not layout_faults(page)
    page.get_by_role("spinbutton", name="Lookahead k").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator(".player select", has_text="leaving")).to_have_count(0)
    page.get_by_role("tab", name="Choices").click()
    page.get_by_label("Last step").click()
    expect(page.locator(".player")).to_contain_text("It finds the Viterbi parse")


def test_a_question_gives_the_counts_that_decide_it():
    [question] = scene_of(example("Guided: a garden").run()).questions
    counts = {term.label: float(term.figure) for term in question.premises}
    assert sorted(counts.values()) == [0.0625, 0.15]
    assert [counts[choice.text] for choice in question.choices if choice.right] == [0.15]
