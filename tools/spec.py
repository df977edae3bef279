"""Reads clean specs for the checker and the peers. Needs PyYAML, and networkx for candidates."""

import gzip
import itertools
from collections.abc import Iterable
from typing import Any

import yaml

Json = dict[str, Any]
# A link's index, and 0 or 1 for its direction.
Fibre = tuple[int, int]
# A link's index, and the fibre that a hop over it takes.
Step = tuple[int, Fibre]
Hops = dict[tuple[str, str], list[Step]]
Route = tuple[list[str], list[Fibre]]


def load(paths: Iterable[str]) -> Json:
    spec: Json = {}
    for path in paths:
        opener: Any = gzip.open if path.endswith(".gz") else open
        with opener(path, "rt", encoding="utf-8") as file:
            spec.update(yaml.load(file, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    for link in spec["links"]:
        link["from"], link["to"] = str(link["from"]), str(link["to"])
        link.setdefault("fibres", spec.get("fibres", "pair"))
    for number, demand in enumerate(spec["demands"], 1):
        demand["from"], demand["to"] = str(demand["from"]), str(demand["to"])
        demand["id"] = str(demand.get("id", f"d{number}"))
    spec["demands"] = [copy for demand in spec["demands"] for copy in copies(demand)]
    spec.setdefault("guard_band", 0)
    return spec


def copies(demand: Json) -> list[Json]:
    count = demand.get("count", 1)
    return (
        [demand]
        if count == 1
        else [demand | {"id": f"{demand['id']}#{n}"} for n in range(1, count + 1)]
    )


def hops(spec: Json) -> Hops:
    """The choices for each (tail, head). A shared fibre is the same both ways."""
    table: Hops = {}
    for index, link in enumerate(spec["links"]):
        table.setdefault((link["from"], link["to"]), []).append((index, (index, 0)))
        if link["fibres"] != "one-way":
            back = (index, 0 if link["fibres"] == "shared" else 1)
            table.setdefault((link["to"], link["from"]), []).append((index, back))
    return table


def candidates(spec: Json, count: int) -> list[list[Route]]:
    """Each demand's `count` shortest routes as (nodes, fibres). No parallel links."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    for (tail, head), [(index, fibre)] in hops(spec).items():
        graph.add_edge(
            tail, head, metres=round(spec["links"][index].get("km", 1) * 1000), fibre=fibre
        )
    cache: dict[tuple[str, str], list[tuple[float, int, list[str]]]] = {}
    result = []
    for demand in spec["demands"]:
        ends = demand["from"], demand["to"]
        if ends not in cache:
            found: list[tuple[float, int, list[str]]] = []
            for nodes in nx.shortest_simple_paths(graph, *ends, "metres"):
                metres = nx.path_weight(graph, nodes, "metres")
                if len(found) >= count and metres > found[count - 1][0]:
                    break
                found.append((metres, len(nodes), nodes))
            cache[ends] = sorted(found)[:count]
        reach = demand.get("max_km", float("inf")) * 1000
        result.append(
            [
                (nodes, [graph.edges[hop]["fibre"] for hop in itertools.pairwise(nodes)])
                for metres, _, nodes in cache[ends]
                if metres <= reach
            ]
        )
    return result
