"""From events to scenes and exports. No algorithm imports this package."""

from importlib import import_module

from ..run import Run
from .scene import Scene


def scene_of(run: Run, view: str = "") -> Scene:
    """The scene that the run's algorithm declares, or the other view with this title."""
    module, function = run.algorithm.views.get(view, run.algorithm.view).split(":")
    scene: Scene = getattr(import_module(f".{module}", __package__), function)(run)
    return scene
