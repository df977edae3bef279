"""Python's values, as numpy, pandas and networkx hold them, to the JSON that is read as a file."""

import dataclasses
import json
import math
from collections.abc import Iterable, Mapping, Set
from typing import Any

from ._errors import InputError

_MOST_NESTING = 32
# The keys of a demand, a pin or a lightpath that name nodes.
_NODE_KEYS = ("from", "to", "at")
_NODE_LIST_KEYS = ("route", "via", "avoid_nodes", "regenerated")


def to_json(document: object, name: str) -> str:
    """A line for each item of a list, so that an error's excerpt shows the item at fault."""
    if not isinstance(document, Mapping):
        raise InputError(f"error: {name} must be a dict, not {type(document).__name__}")
    lines = []
    for key, value in _plain(document, name, 0).items():
        is_list = isinstance(value, list) and value
        text = "[\n" + ",\n".join(map(_line, value)) + "\n]" if is_list else _line(value)
        lines.append(f"{_line(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}"


def _line(value: object) -> str:
    # Errors quote the line, so what can be printed is left as it is.
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(value)


def _plain(value: Any, where: str, depth: int) -> Any:
    if depth > _MOST_NESTING:
        raise InputError(f"error: {where} is nested too deeply")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"error: {where} is {value}; leave it out, or give a number")
    if value is None or isinstance(value, str | int | float):
        return value
    if _is_table(value) or _is_record(value):
        return _plain(rows(value) if _is_table(value) else _fields(value), where, depth)
    if isinstance(value, Mapping):
        entries = value.items()
        return {str(key): _plain(item, f"{where}[{key!r}]", depth + 1) for key, item in entries}
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), where, depth + 1)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = sorted(value, key=str) if isinstance(value, Set) else value
        return [_plain(item, f"{where}[{at}]", depth + 1) for at, item in enumerate(items)]
    if hasattr(value, "__float__"):
        return _plain(float(value), where, depth)
    raise InputError(f"error: {where} is a {type(value).__name__}, which a spec cannot hold")


def _is_table(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def _is_record(value: object) -> bool:
    return dataclasses.is_dataclass(value) and not isinstance(value, type)


def _fields(record: Any) -> dict[str, Any]:
    """Those that are not at their defaults."""
    fields = ((field, getattr(record, field.name)) for field in dataclasses.fields(record))
    return {field.name: value for field, value in fields if value != field.default}


def rows(items: Any) -> list[Any]:
    """The items of a list, or the rows of a pandas table without their empty cells."""
    if not _is_table(items):
        return list(items)
    both = zip(items.to_dict("records"), items.isna().to_dict("records"), strict=True)
    return [{key: cell for key, cell in row.items() if not empty[key]} for row, empty in both]


def with_node_names(item: Any) -> Any:
    """A demand or a lightpath whose nodes may be any keys of a graph, with each as its `str`."""
    if isinstance(item, list):
        return [with_node_names(part) for part in item]
    if not isinstance(item, Mapping):
        return item
    named = dict(item)
    for key, value in item.items():
        if key in _NODE_KEYS and value is not None:
            named[key] = node_name(value)
        elif key in _NODE_LIST_KEYS and isinstance(value, list | tuple):
            named[key] = [
                with_node_names(own) if isinstance(own, Mapping) else node_name(own)
                for own in value
            ]
        elif key == "backup":
            named[key] = with_node_names(value)
    return named


def node_name(node: Any) -> str:
    """Equal keys get one name: `1`, `1.0` and numpy's 1 are the same node to networkx."""
    if hasattr(node, "tolist"):
        node = node.tolist()
    if isinstance(node, tuple):
        return "(" + ", ".join(map(node_name, node)) + ")"
    return str(int(node)) if isinstance(node, float) and node.is_integer() else str(node)
