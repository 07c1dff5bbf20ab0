"""Checking the shape of JSON or TOML that someone else wrote, before anything relies on it.

A shape is a type, a set of allowed values, a regular expression, a range of whole numbers,
`[shape]` for a list, a dictionary for a table (a key that ends in `?` is optional, and `*` stands
for any key), a tuple for a row (`...` repeats the shape before it), or a function that picks a
shape for the value.
"""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..wording import listing

_NAMES = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}
_NAMES |= {list: "a list", dict: "a table"}
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_LARGEST = 1e15


def read_json(text: str | bytes, source: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"This is not JSON: {error.msg.lower()}."
        raise InputError(cause, source=source, line=error.lineno, column=error.colno) from None
    except (ValueError, RecursionError):
        raise InputError("This is not JSON that can be read.", source=source) from None


def check_version(found: object, known: int, source: str) -> None:
    if found != known:
        cause = f"It has version {found!s:.20}, and this Parsescope reads version {known}."
        if type(found) is not int:
            raise InputError(
                "It has no version number.", fix=f"Add version = {known}.", source=source
            )
        raise InputError(cause, source=source)


class _Misfit(Exception):
    def __init__(self, fault: str) -> None:
        self.fault = fault
        self.path: list[str] = []  # innermost first


def conform(value: Any, shape: Any, source: str) -> None:
    """Raise an `InputError` that names the first part of `value` that is not of its shape."""
    try:
        _conform(value, shape)
    except _Misfit as misfit:
        place = " ".join(reversed(misfit.path))[:200] or "It"
        raise InputError(f"{place} {misfit.fault}.", source=source) from None


def _conform(value: Any, shape: Any) -> None:
    """It recurses on the shape, which is ours, and never deeper than that."""
    if isinstance(shape, type):
        _check_type(value, shape)
    elif isinstance(shape, range):
        if type(value) is not int or value not in shape:
            raise _Misfit(f"must be a whole number from {shape.start} to {shape.stop - 1}")
    elif isinstance(shape, set):
        if not isinstance(value, str) or value not in shape:
            raise _Misfit(f"must be {listing(sorted(shape), 12, 'or')}")
    elif isinstance(shape, re.Pattern):
        if not isinstance(value, str) or not shape.fullmatch(value):
            raise _Misfit("is not in the form that Parsescope writes")
    elif callable(shape):
        _conform(value, shape(value))
    else:
        for key, part, its_shape in _parts(value, shape):
            try:
                _conform(part, its_shape)
            except _Misfit as misfit:
                misfit.path.append(str(key))
                raise


def _check_type(value: Any, kind: type) -> None:
    if kind is float:
        fits = type(value) in (int, float) and abs(value) < _LARGEST and math.isfinite(value)
    else:
        fits = type(value) is kind and not (kind is str and _SURROGATE.search(str(value)))
    if not fits:
        raise _Misfit(f"must be {_NAMES[kind]}")


def _parts(value: Any, shape: Any) -> Iterator[tuple[object, Any, Any]]:
    _check_type(value, dict if isinstance(shape, dict) else list)
    if isinstance(shape, dict):
        shapes = {key.rstrip("?"): part for key, part in shape.items()}
        for key, part in value.items():
            _check_type(key, str)
            if key not in shapes and "*" not in shapes:
                raise _Misfit(f"has no field “{key:.40}”. It has {listing(shapes, 20)}")
            yield key, part, shapes.get(key, shapes.get("*"))
        for key in shape:
            if key[-1] not in "?*" and key not in value:
                raise _Misfit(f"lacks “{key}”")
        return
    if isinstance(shape, list):
        shape = (shape[0], ...)
    if shape[-1] is ...:
        shape = shape[:-2] + shape[-2:-1] * (len(value) - len(shape) + 2)
    if len(value) != len(shape):
        raise _Misfit(f"must have {len(shape)} parts")
    yield from zip(range(1, len(shape) + 1), value, shape, strict=True)
