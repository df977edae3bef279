"""Python's values, as numpy, pandas and networkx hold them, to the JSON that is read as a file."""

import dataclasses
import json
import math
import struct
from collections.abc import Iterable, Mapping, Set
from enum import Enum
from typing import Any, TypeGuard

from ._errors import InputError

_MOST_NESTING = 32
# numpy's narrow floats, as `struct` names them.
_NARROW_FLOATS = {"float16": "e", "float32": "f"}
# The keys of a demand, a pin or a lightpath that name nodes.
_NODE_KEYS = ("from", "to", "at")
_ORDERED_KEYS = ("route", "via", "regenerated")
_NODE_LIST_KEYS = (*_ORDERED_KEYS, "avoid_nodes", "sites")


def to_json(document: object, name: str) -> str:
    """A line for each item of a list, so that an error's excerpt shows the item at fault."""
    if not isinstance(document, Mapping):
        raise InputError(f"error: {name} must be a dict, not {type(document).__name__}")
    lines = []
    for key, value in _plain(document, name, 0).items():
        has_items = isinstance(value, list) and value
        text = "[\n" + ",\n".join(map(_line, value)) + "\n]" if has_items else _line(value)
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
        return _whole_if_whole(value)
    if _is_table(value):
        return _plain(rows(value), where, depth)
    if (fields := named_fields(value)) is not None:
        _refuse_lost_order(fields)
        entries = fields.items()
        return {str(key): _plain(item, f"{where}[{key!r}]", depth + 1) for key, item in entries}
    if hasattr(value, "tolist") and not _has_field_names(value):
        return _plain(from_numpy(value), where, depth + 1)
    if is_list(value):
        items = sorted(value, key=str) if isinstance(value, Set) else value
        return [_plain(item, f"{where}[{at}]", depth + 1) for at, item in enumerate(items)]
    if hasattr(value, "__float__"):
        return _plain(float(value), where, depth)
    raise InputError(f"error: {where} is a {type(value).__name__}, which a spec cannot hold")


def _refuse_lost_order(fields: Mapping[Any, Any]) -> None:
    for key in _ORDERED_KEYS:
        if isinstance(fields.get(key), Set):
            raise InputError(f"error: `{key}` has an order, so it cannot be a set")


def from_numpy(value: Any) -> Any:
    """An array as a list, or a scalar as Python's own."""
    return _as_typed(value.tolist(), getattr(value, "dtype", None))


def _as_typed(value: Any, dtype: object) -> Any:
    """A float32 of 22.2 widens to 22.2000008, which may need one slot more than was meant."""
    code = _NARROW_FLOATS.get(str(dtype).lower())
    if code and isinstance(value, list):
        return [_as_typed(item, dtype) for item in value]
    if code and isinstance(value, float) and math.isfinite(value) and not value.is_integer():
        shorter = (float(f"{value:.{digits}g}") for digits in range(1, 10))
        return next((own for own in shorter if _narrowed(own, code) == value), value)
    return value


def _narrowed(number: float, code: str) -> float:
    try:
        return float(struct.unpack(code, struct.pack(code, number))[0])
    except OverflowError:
        return math.inf


def _whole_if_whole(value: object) -> object:
    """pandas turns whole numbers into floats, and `2.0` must stay the node or the id `2`."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_table(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_dict")


def _has_field_names(value: object) -> bool:
    """Whether it is a numpy record, or an array of them."""
    return bool(getattr(getattr(value, "dtype", None), "names", None))


def is_empty(cell: Any) -> bool:
    """Whether it is one of the ways in which pandas and numpy mark an empty cell."""
    if hasattr(cell, "dtype") and cell.shape == ():
        cell = cell.tolist()
    is_nan = isinstance(cell, float) and math.isnan(cell)
    return cell is None or is_nan or type(cell).__name__ == "NAType"


def named_fields(item: Any) -> Mapping[Any, Any] | None:
    """Those of a dict, a dataclass, a pandas row or a numpy record. `None` for anything else."""
    if isinstance(item, Mapping):
        return item
    if dataclasses.is_dataclass(item) and not isinstance(item, type):
        cells = {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
    elif _has_field_names(item) and item.shape == ():
        cells = {name: item[name] for name in item.dtype.names}
    elif hasattr(item, "iloc") and all(isinstance(key, str) for key in item.index):
        cells = item.to_dict()
    else:
        return None
    return {key: cell for key, cell in cells.items() if not is_empty(cell)}


def rows(items: Any) -> list[Any]:
    """The items of a list, or the rows of a pandas table without their empty cells."""
    if not _is_table(items):
        return list(items)
    # An index that has a name is a column, such as `id`.
    levels = [name for name in items.index.names if name is not None and name not in items.columns]
    table = items.reset_index(levels) if levels else items
    # A node must stay equal to its key in a graph.
    dtypes = {
        key: str(dtype.categories.dtype if hasattr(dtype, "categories") else dtype)
        for key, dtype in table.dtypes.items()
        if key not in _NODE_KEYS
    }
    return [
        {key: _as_typed(cell, dtypes.get(key)) for key, cell in row.items() if not is_empty(cell)}
        for row in table.to_dict("records")
    ]


def with_node_names(item: Any) -> Any:
    """A demand, a lightpath or a part of one, with its nodes as `node_name` has them."""
    fields = named_fields(item)
    if fields is None:
        return item
    _refuse_lost_order(fields)
    named = dict(fields)
    for key, value in fields.items():
        if key in _NODE_KEYS and value is not None:
            named[key] = node_name(value)
        elif key in _NODE_LIST_KEYS and is_list(value):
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
    if isinstance(node, Enum) and isinstance(node, str | int):
        node = node.value
    if isinstance(node, tuple):
        return "(" + ", ".join(map(node_name, node)) + ")"
    return str(_whole_if_whole(node))
