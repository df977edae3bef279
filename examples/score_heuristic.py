"""Scores a heuristic against the proven optimum. It needs flexgrid-rsa and networkx."""

import random
from itertools import count, pairwise
from typing import Any

import flexgrid_rsa as fg
import networkx as nx

Demand = tuple[int, int, int]


def shortest_path_first_fit(graph: "nx.Graph[int]", demands: list[Demand]) -> dict[str, Any]:
    """Gives each demand in turn its shortest route, and the lowest slots that are free on it."""
    taken: set[tuple[int, int, int]] = set()
    lightpaths = []
    for number, (source, target, slots) in enumerate(demands, 1):
        route = nx.shortest_path(graph, source, target)
        for first in count():
            cells = {
                (*hop, slot) for hop in pairwise(route) for slot in range(first, first + slots)
            }
            if taken.isdisjoint(cells):
                break
        taken |= cells
        lightpaths.append(
            {"demand": f"d{number}", "route": route, "first_slot": first, "slots": slots}
        )
    return {"lightpaths": lightpaths}


def main() -> None:
    graph = nx.petersen_graph()
    nx.set_edge_attributes(graph, 100, "km")
    for seed in range(3):
        rng = random.Random(seed)
        pairs = [rng.sample(range(10), 2) for _ in range(30)]
        demands = [(source, target, rng.randint(1, 8)) for source, target in pairs]
        spec = fg.Spec.from_networkx(graph, demands)

        # This raises an error if the heuristic's plan breaks any rule.
        own = spec.read_plan(shortest_path_first_fit(graph, demands))
        best = spec.solve(paths="all")
        print(
            f"seed {seed}: first-fit {own.spectrum} slots, optimum {best.spectrum} ({best.status})"
        )


if __name__ == "__main__":
    main()
