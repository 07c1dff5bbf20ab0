"""The address bar: it holds a page's input, so that a reload or a link brings it back."""

from collections import OrderedDict
from secrets import token_urlsafe
from threading import Lock
from typing import Any

import streamlit as st

from engine import InputError
from engine.limits import MB
from engine.links import pack, unpack
from engine.paths import PLAYER
from engine.views.offline import compact

_KEPT = "kept."
_MOST_KEPT = 100 * MB


class _Shelf:
    """What is too large for an address, under keys that no one can guess. The oldest goes first."""

    def __init__(self) -> None:
        self.entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self.lock = Lock()

    def put(self, key: str, data: Any, size: int) -> None:
        with self.lock:
            self.entries[key] = data, size
            self.entries.move_to_end(key)
            while sum(size for _, size in self.entries.values()) > _MOST_KEPT:
                self.entries.popitem(last=False)


_SHELF = _Shelf()


def linked(name: str) -> Any:
    """The data that the address holds under `name`, or None."""
    token = st.query_params.get(name)
    if not token or not token.startswith(_KEPT):
        return unpack(token) if token else None
    if entry := _SHELF.entries.get(token):
        return entry[0]
    cause = "This input was too large for a link, and the server no longer holds it."
    raise InputError(cause, fix="Load its file again.")


def _token(name: str, data: Any) -> str:
    token = "" if data is None else pack(data)
    if token is None:
        token = st.session_state.setdefault(f"kept:{name}", _KEPT + token_urlsafe())
        _SHELF.put(token, data, len(compact(data)))
        st.sidebar.caption("A link to so large an input lasts only while this server holds it.")
    return token


def keep_in_address(plain: dict[str, str] | None = None, /, **packed: Any) -> None:
    """Once per page. An empty plain field or a packed None leaves the address.

    The browser writes it, because `st.query_params` would add to the history at every edit.
    """
    fields = (plain or {}) | {name: _token(name, data) for name, data in packed.items()}
    script = (PLAYER / "address.js").read_text("utf-8")
    script += "export default ({ data }) => writeAddress(data);"
    with st.container(key="address"):
        st.components.v2.component("address", js=script)(key="address-writer", data=fields)
