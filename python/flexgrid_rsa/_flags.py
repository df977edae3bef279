"""Keywords as the words of the command line, which the native module checks."""

import os
from collections.abc import Mapping

from ._documents import is_list, node_name
from ._errors import InputError

StrPath = str | os.PathLike[str]

_REPEATABLE = ("set", "table", "column", "unit", "solver_option", "solver_command")


def flags(**keywords: object) -> list[tuple[str, str]]:
    """A name and a word for each value, for each item of a list, and for each entry of a dict."""
    given = ((name, value) for name, value in keywords.items() if value is not None)
    return [(name, word) for name, value in given for word in _words(name, value)]


def _words(name: str, value: object) -> list[str]:
    if name in _REPEATABLE and isinstance(value, Mapping):
        entries = ((key, _values(name, key, item)) for key, item in value.items())
        return [f"{key}={word}" for key, words in entries for word in words]
    if name in _REPEATABLE and isinstance(value, list | tuple):
        return [_word(name, item) for item in value]
    return [_word(name, value)]


def _values(name: str, key: object, value: object) -> list[str]:
    """A list of sites is one value. A list of columns repeats its key, as in `drop=A drop=B`."""
    if name == "column" and isinstance(value, list | tuple):
        return [_word(name, title) for title in value]
    if key == "regenerators.sites" and is_list(value):
        return ["[" + "".join(f"{node_name(site)}\n" for site in value) + "]"]
    return [_word(name, value)]


def _word(name: str, value: object) -> str:
    if isinstance(value, list | tuple | set | Mapping):
        raise InputError(f"error: `{name}` takes one value here, not {value!r}")
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
