"""A networkx graph as the node-link JSON that `rsa` reads. networkx itself is not imported."""

import math
from collections.abc import Mapping
from typing import Any

from ._documents import is_empty, named_fields, node_name, rows, with_node_names
from ._errors import InputError

# A node's name is its key in the graph, because demands and routes go by that.
_NAMING_ATTRIBUTES = ("id", "name", "label")
_TUPLE_FIELDS = [
    ("source", "target", "slots"),
    ("source", "destination", "slots"),
    ("src", "dst", "slots"),
]


def node_link(graph: Any, overridden: Mapping[str, object]) -> dict[str, Any]:
    """The graph, less those of its own attributes that are `overridden`, and less its demands."""
    if not hasattr(graph, "is_directed"):
        raise InputError(f"error: the graph must be from networkx, not a {type(graph).__name__}")
    nodes = [
        _attributes(data, _NAMING_ATTRIBUTES) | {"id": node_name(node)}
        for node, data in graph.nodes(data=True)
    ]
    edges = [
        _attributes(data, ("source", "target"))
        | {"source": node_name(tail), "target": node_name(head)}
        for tail, head, data in graph.edges(data=True)
    ]
    return {
        "directed": graph.is_directed(),
        "multigraph": graph.is_multigraph(),
        "graph": _attributes(graph.graph, ("demands", *overridden)),
        "nodes": nodes,
        "edges": edges,
    }


def demand_list(demands: Any) -> list[Any]:
    if isinstance(demands, Mapping):
        demands = [(*_ends(pair), slots) for pair, slots in demands.items()]
    return [with_node_names(_demand(demand)) for demand in rows(demands)]


def _ends(pair: object) -> tuple[Any, ...]:
    return pair if isinstance(pair, tuple) else (pair,)


def _demand(demand: Any) -> Any:
    if (fields := named_fields(demand)) is not None:
        return fields
    # A named tuple's fields may mean anything, and none of them can be called `from`.
    if hasattr(demand, "_fields") and demand._fields not in _TUPLE_FIELDS:
        raise InputError(f"error: a demand's fields must be source, target and slots: {demand!r}")
    if hasattr(demand, "tolist"):
        demand = demand.tolist()
    if isinstance(demand, list | tuple) and len(demand) == 3:
        return dict(zip(("from", "to", "slots"), demand, strict=True))
    raise InputError(f"error: a demand must be a dict or (from, to, slots), not {demand!r}")


def _attributes(data: Mapping[Any, Any], left_out: tuple[str, ...]) -> dict[str, Any]:
    kept = ((str(key), value) for key, value in data.items() if str(key).lower() not in left_out)
    return {key: _readable(value) for key, value in kept if not is_empty(value)}


def _readable(value: Any) -> Any:
    """Simulators hang their own objects on a graph. Their keys are then reported as not used."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple | set | frozenset):
        return [_readable(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _readable(item) for key, item in value.items()}
    return float(value) if hasattr(value, "__float__") else f"<{type(value).__name__}>"
