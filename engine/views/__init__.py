"""From events to scenes and exports. No algorithm imports this package."""

from importlib import import_module

from ..run import Run
from ..setups import PROOF
from .scene import Scene


def scene_of(run: Run, view: str = "", expected: str = "") -> Scene:
    """The scene that the run's algorithm declares, or the other view with this title.

    Given an `expected` tree, the algorithm's own scene says why the run did not return it.
    A run with a broken part always gets its proof, which labels it.
    """
    if view == PROOF or run.broken:
        from .proofs.overlay import with_proof

        scene, view = with_proof(_declared(run, "")), ""
    else:
        scene = _declared(run, view)
    if expected and view not in run.algorithm.views:
        from .why_not.tab import add_why_not

        add_why_not(scene, expected)
    return scene


def _declared(run: Run, view: str) -> Scene:
    module, function = run.algorithm.views.get(view, run.algorithm.view).split(":")
    scene: Scene = getattr(import_module(f".{module}", __package__), function)(run)
    return scene
