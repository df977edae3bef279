"""A networkx graph as the node-link JSON that `rsa` reads. networkx itself is not imported."""

import math
from collections.abc import Callable, Mapping, Sequence, Set, ValuesView
from decimal import Decimal
from enum import Flag
from numbers import Real
from typing import Any

from ._documents import from_numpy, is_empty, named_fields, node_name, rows, with_node_names
from ._errors import InputError

# No attribute that is read is deeper or longer.
_MOST_NESTING = 16
_MOST_ITEMS = 10_000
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


def lost_settings(graph: Any, settings: Mapping[str, object]) -> list[str]:
    """What the graph states, and the keywords that replace it leave unstated."""
    lost: list[str] = []
    for key, given in settings.items():
        own = graph.graph.get(key)
        if given is None and own is not None:
            lost.append(key)
        elif isinstance(given, Mapping) and isinstance(own, Mapping):
            lost += (f"{key}.{inner}" for inner in own if inner not in given)
    return lost


def refuse_lost_directions(graph: Any, spec_json: Callable[[], str]) -> None:
    """networkx gives an undirected edge's ends in the order of the nodes, not as they came."""
    if graph.is_directed() or '"fibres":"one-way"' not in spec_json():
        return
    raise InputError("error: an undirected graph cannot hold one-way links; use a `DiGraph`")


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


def _readable(value: Any, within: tuple[int, ...] = ()) -> Any:
    """Simulators hang their own objects on a graph, so no value is an error here.

    An object becomes a map, which is refused under a key that is read. Other keys are dropped.
    """
    unreadable = {"object": type(value).__name__}
    if isinstance(value, type | bytes | Flag) or id(value) in within or len(within) > _MOST_NESTING:
        return unreadable
    if hasattr(value, "tolist"):
        if math.prod(getattr(value, "shape", ())) > _MOST_ITEMS:
            return unreadable
        value = from_numpy(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, int):
        return float(value) if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if not isinstance(value, Mapping | Sequence | Set | ValuesView) or len(value) > _MOST_ITEMS:
        return unreadable
    within = (*within, id(value))
    if isinstance(value, Mapping):
        return {str(key): _readable(item, within) for key, item in value.items()}
    items = sorted(value, key=str) if isinstance(value, Set) else value
    return [_readable(item, within) for item in items]
