"""Keywords as the words of the command line, which the native module checks."""

import os
from collections.abc import Mapping

StrPath = str | os.PathLike[str]


def flags(**keywords: object) -> list[tuple[str, str]]:
    """A name and a word for each value, for each item of a list, and for each entry of a dict."""
    return [(name, word) for name, value in keywords.items() for word in _words(value)]


def _words(value: object) -> list[str]:
    if value is None:
        return []
    if isinstance(value, Mapping):
        entries = ((key, _several(key, item)) for key, item in value.items())
        return [f"{_word(key)}={word}" for key, words in entries for word in words]
    if isinstance(value, list | tuple):
        return [_word(item) for item in value]
    return [_word(value)]


def _several(key: object, value: object) -> list[str]:
    """A list of sites is one value. Any other list repeats its key, as in `drop=A drop=B`."""
    if not isinstance(value, list | tuple):
        return [_word(value)]
    words = [_word(item) for item in value]
    return ["".join(f"{word}\n" for word in words)] if key == "regenerators.sites" else words


def _word(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
