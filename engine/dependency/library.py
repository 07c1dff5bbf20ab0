"""Models by name: the bundled ones, trained on first use and cached, and files."""

import hashlib
import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .. import corpora, limits
from ..errors import InputError
from ..formats.text import decode, named
from ..wording import listing
from .cost_table import read_cost_table
from .model import Model

# A name is a corpus, and perhaps a feature set: `bundled`, `bundled:tags`, `penn:edge-factored`.
FEATURES = ("huang-sagae", "edge-factored", "tags")
NAMED: dict[str, tuple[str, dict[str, Any]]] = {
    corpus if features == FEATURES[0] else f"{corpus}:{features}": (corpus, {"features": features})
    for corpus in ("bundled", "penn")
    for features in FEATURES
}

_training = threading.Lock()


def load_model(name: str | Path) -> Model:
    """A `.npz` model, a cost table, or one of the fixed names, such as `bundled`."""
    if name in NAMED and not Path(name).is_file():
        return named_model(str(name))
    try:
        with Path(name).open("rb") as file:
            limits.check_size(os.fstat(file.fileno()).st_size, limits.MAX_MODEL_BYTES, "The model")
            data = file.read(limits.MAX_MODEL_BYTES)
    except OSError as error:
        fix = "Give a model file, a cost table, or the word bundled."
        raise InputError(f"Cannot read it: {error.strerror}.", fix=fix, source=str(name)) from None
    if data.startswith(b"PK\x03\x04") or b"\0" in data[:4096] or str(name).endswith(".npz"):
        from .model_files import read_model

        return read_model(data, str(name))
    with named(name):
        return read_cost_table(decode(data))


def named_model(name: str) -> Model:
    """Never opens a path that the name gives, so a name may come from a link."""
    if name not in NAMED:
        raise InputError(f"There is no model “{name}”.", fix=f"Use {listing(NAMED, 20, 'or')}.")
    with _training:
        return _named_model(name)


def corpus_split(corpus: str) -> corpora.Split:
    """The training and held-out sentences of `bundled` or `penn`."""
    folder = corpora.penn_folder() if corpus == "penn" else None
    if corpus == "penn" and not folder:
        raise InputError("The Penn sample is not here yet.", fix="Run `parsescope download`.")
    return corpora.load_split(folder, "dependencies")


@cache
def _named_model(name: str) -> Model:
    from .model_files import read_model, save_model
    from .training import train

    corpus, options = NAMED[name]
    path = None
    with suppress(InputError, OSError):  # without a cache, or with a damaged one, train again
        path = corpora.cache_folder() / f"{name.replace(':', '-')}-{_fingerprint(name)}.npz"
        return read_model(path.read_bytes())
    model = train(corpus_split(corpus)[0], options).model
    if path:
        with suppress(InputError, OSError):
            for stale in path.parent.glob(f"{name.replace(':', '-')}-{'[0-9a-f]' * 16}.npz"):
                stale.unlink()
            unfinished = path.with_suffix(f".{os.getpid()}")
            save_model(model, unfinished)
            unfinished.replace(path)
    return model


def _fingerprint(name: str) -> str:
    """Changes with the options, the code that trains, and the bundled treebank."""
    here = Path(__file__).parent
    code = ("arc_standard", "features", "maxent", "model_files", "tagger", "training")
    files = [here / f"{module}.py" for module in code]
    if NAMED[name][0] == "bundled":
        files += [here.parent / "grammar" / "heads.py", *sorted(corpora.BUNDLED.glob("*.mrg"))]
    contents = b"".join([repr(NAMED[name]).encode(), *(file.read_bytes() for file in files)])
    return hashlib.sha256(contents).hexdigest()[:16]
