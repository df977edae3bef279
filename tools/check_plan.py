#!/usr/bin/env python3
"""Checks a JSON plan against its spec, sharing no code with the product.

usage: check_plan.py PLAN.json SPEC.yaml...     (exit 0: valid; 1: the faults are printed)

It checks OSNR only where every link of a route states its own `osnr_db`.
"""

import itertools
import json
import math
import sys
from collections.abc import Iterable, Iterator

import spec as specs
from spec import Fibre, Hops, Json, Step

# Its kind, and the link's index or the risk's or the node's name.
Failure = tuple[str, int | str]
# A lightpath on a fibre: its first slot, slots, demand and role.
User = tuple[int, int, str, str]
# The first that a demand has gives its weight.
WEIGHT_KEYS = ("weight", "gbps", "slots")


def walk(spec: Json, table: Hops, path: Json) -> list[Step]:
    """The (link index, fibre) of each hop; `links` in the plan picks among parallel links."""
    steps = []
    for position, hop in enumerate(itertools.pairwise(path["route"])):
        choices = table.get(hop, [])
        if len(choices) > 1:
            choices = [c for c in choices if link_id(spec, c[0]) == path["links"][position]]
        if not choices:
            raise ValueError(f"no fibre from {hop[0]} to {hop[1]}")
        steps.append(choices[0])
    return steps


def link_id(spec: Json, index: int) -> str:
    return str(spec["links"][index].get("id", f"l{index + 1}"))


def texts(values: Iterable[object]) -> list[str]:
    return [str(value) for value in values]


def mode_of(spec: Json, path: Json) -> Json:
    modes: list[Json] = spec["modulations"]
    return next(mode for mode in modes if str(mode["name"]) == path["modulation"])


def carriers(demand: Json, mode: Json) -> int:
    share: float = demand["gbps"] / mode.get("gbps", mode.get("gbps_per_slot"))
    return math.ceil(share - 1e-9)


def lightpath_faults(spec: Json, demand: Json, path: Json, steps: list[Step]) -> Iterator[str]:
    first, slots, links = (
        path["first_slot"],
        path["slots"],
        [spec["links"][index] for index, _ in steps],
    )
    if type(first) is not int or first < 0:
        yield "first_slot is no whole number from 0"
    needed = demand.get("slots")
    if needed is None:
        mode, line = mode_of(spec, path), spec.get("line", {})
        needed = carriers(demand, mode) * mode.get("slots", 1)
        if path["modulation"] not in texts(demand.get("modulations", [path["modulation"]])):
            yield "the demand does not allow this modulation"
        if sum(link.get("km", 0) for link in links) > mode.get("reach_km", math.inf) + 1e-6:
            yield "the route is beyond the modulation's reach"
        if "osnr_db" in mode and all("osnr_db" in link for link in links):
            noise = sum(
                10 ** (-db / 10)
                for db in [
                    line.get("terminal_osnr_db", math.inf),
                    *(link["osnr_db"] for link in links),
                ]
            )
            if -10 * math.log10(noise) < mode["osnr_db"] + line.get("margin_db", 0) - 1e-6:
                yield "the route's OSNR is too low for the modulation"
    if slots != needed:
        yield f"{slots} slots, {needed} needed"
    if demand.get("bidirectional") and any(link["fibres"] == "one-way" for link in links):
        yield "a bidirectional demand takes a one-way link"
    band = spec.get("spectrum", {})
    if first + slots > band.get("slots", math.inf):
        yield "it ends beyond the band"
    for block in band.get("reserved", []):
        here = "links" not in block or any(
            link_id(spec, i) in texts(block["links"]) for i, _ in steps
        )
        if (
            here
            and first < block["first_slot"] + block["slots"]
            and block["first_slot"] < first + slots
        ):
            yield "it overlaps a reserved range"


def route_faults(
    spec: Json, demand: Json, role: str, segments: list[Json], route: list[str], links: list[int]
) -> Iterator[str]:
    """`segments` are the lightpaths of one role, which join up to `route` over `links`."""
    if (route[0], route[-1]) != (demand["from"], demand["to"]) or len(set(route)) < len(route):
        yield "the route is no simple path between the demand's ends"
    if (
        sum(spec["links"][index].get("km", 0) for index in links)
        > demand.get("max_km", math.inf) + 1e-6
    ):
        yield "the route is longer than max_km"
    regenerators = spec.get("regenerators", {"sites": [], "max": 0})
    if len(segments) - 1 > regenerators.get("max", 2):
        yield f"too many {role} lightpaths"
    for before, after in itertools.pairwise(segments):
        site = before["route"][-1]
        if site != after["route"][0] or (
            regenerators["sites"] != "all" and site not in texts(regenerators["sites"])
        ):
            yield "two segments do not meet at a regenerator site"
    pin = demand if role == "working" else demand.get("backup", {})
    if route != texts(pin.get("route", route)) or segments[0]["first_slot"] != pin.get(
        "first_slot", segments[0]["first_slot"]
    ):
        yield "it left its pin"
    ahead = iter(route)
    if role == "working" and not all(node in ahead for node in texts(demand.get("via", []))):
        yield "it misses a `via` node"
    if set(route) & set(texts(demand.get("avoid_nodes", []))) or {
        link_id(spec, i) for i in links
    } & set(texts(demand.get("avoid_links", []))):
        yield "it takes something that it must avoid"


def failures(spec: Json, demand: Json, route: list[str], links: list[int]) -> set[Failure]:
    """The single failures that cut a route, of the kinds that the demand is protected against."""
    risks = {
        ("risk", risk) for index in links for risk in texts(spec["links"][index].get("risks", []))
    }
    nodes = {("node", node) for node in route[1:-1] if demand.get("disjoint") == "node"}
    return {("link", index) for index in links} | risks | nodes


def value(
    spec: Json, key: str, paths: list[Json], demands: dict[str, Json], blocked: set[str]
) -> float:
    """The plan's true `cost`, `traffic` or `served`."""
    served = [demand for name, demand in demands.items() if name not in blocked]
    parts: list[float] = [1] * len(served)
    if key == "traffic":
        parts = [next(own[key] for key in WEIGHT_KEYS if key in own) for own in served]
    elif key == "cost":
        lit = [(demands[own["demand"]], mode_of(spec, own)) for own in paths if "modulation" in own]
        parts = [carriers(demand, mode) * mode.get("cost", 1) for demand, mode in lit]
    return sum(parts)


def claim_faults(
    spec: Json, plan: Json, demands: dict[str, Json], blocked: set[str]
) -> Iterator[str]:
    paths = plan["lightpaths"]
    width = max((p["first_slot"] + p["slots"] for p in paths), default=0)
    if plan["spectrum"] != width:
        yield f"spectrum says {plan['spectrum']}, the lightpaths use {width}"
    if not blocked and (plan.get("lower_bound") or 0) > width:
        yield "lower_bound is above the plan's own spectrum"
    objective = plan.get("objective", "")
    key = {"min-cost": "cost", "max-traffic": "traffic", "max-served": "served"}.get(objective)
    if key:
        total = value(spec, key, paths, demands, blocked)
        slack = (total - plan[f"{key}_bound"]) * (1 if key == "cost" else -1)
        if not math.isclose(plan[key], total):
            yield f"{key} says {plan[key]}, the lightpaths give {total}"
        if slack < -1e-6 or (plan["status"] == "optimal" and slack > 1e-6):
            yield f"{key}_bound does not fit {key} and the status"
    if (
        not blocked
        and key != "cost"
        and plan["status"] == "optimal"
        and plan.get("lower_bound") != width
    ):
        yield "called optimal without a matching lower_bound"


def faults(spec: Json, plan: Json) -> Iterator[str]:
    table, demands = specs.hops(spec), {d["id"]: d for d in spec["demands"]}
    legs: dict[tuple[str, str], list[tuple[Json, list[int]]]] = {}
    on_fibre: dict[Fibre, list[User]] = {}
    for path in sorted(plan["lightpaths"], key=lambda path: path.get("segment", 1)):
        name, role = path["demand"], path.get("role", "working")
        try:
            steps = walk(spec, table, path)
        except ValueError as error:
            yield f"{name}: {error}"
            continue
        yield from (
            f"{name}: {fault}" for fault in lightpath_faults(spec, demands[name], path, steps)
        )
        legs.setdefault((name, role), []).append((path, [index for index, _ in steps]))
        for index, fibre in steps:
            both_ways = (
                demands[name].get("bidirectional") and spec["links"][index]["fibres"] == "pair"
            )
            for taken in [(index, 0), (index, 1)] if both_ways else [fibre]:
                on_fibre.setdefault(taken, []).append(
                    (path["first_slot"], path["slots"], name, role)
                )

    cut_by: dict[str, dict[str, set[Failure]]] = {}
    for (name, role), parts in legs.items():
        segments, links = (
            [path for path, _ in parts],
            [index for _, indices in parts for index in indices],
        )
        route = segments[0]["route"][:1] + [node for path in segments for node in path["route"][1:]]
        yield from (
            f"{name}: {fault}"
            for fault in route_faults(spec, demands[name], role, segments, route, links)
        )
        cut_by.setdefault(name, {})[role] = failures(spec, demands[name], route, links)

    blocked = {entry["demand"] for entry in plan.get("blocked", [])}
    for name, demand in demands.items():
        roles = cut_by.get(name, {})
        wanted = (
            set()
            if name in blocked
            else {"working", "backup"}
            if "protection" in demand
            else {"working"}
        )
        if set(roles) != wanted:
            yield f"{name}: has {sorted(roles)}, needs {sorted(wanted)}"
        elif "backup" in roles and roles["working"] & roles["backup"]:
            yield f"{name}: working and backup routes are not disjoint"
        if "disjoint_from" in demand:
            other = cut_by.get(str(demand["disjoint_from"]), {})
            if bool(roles) != bool(other) or roles.get("working", set()) & other.get(
                "working", set()
            ):
                yield f"{name}: it is not served apart from {demand['disjoint_from']}"

    def may_share(a: User, b: User) -> bool:
        spares = all(
            x[3] == "backup" and demands[x[2]].get("protection") == "shared" for x in (a, b)
        )
        return spares and not cut_by[a[2]].get("working", set()) & cut_by[b[2]].get(
            "working", set()
        )

    for (index, _), users in on_fibre.items():
        users.sort()
        for position, low in enumerate(users):
            for high in itertools.islice(users, position + 1, None):
                if high[0] >= low[0] + low[1] + spec["guard_band"]:
                    break
                if not may_share(low, high):
                    yield f"{low[2]} and {high[2]} clash on link {link_id(spec, index)}"

    yield from claim_faults(spec, plan, demands, blocked)


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        found = list(faults(specs.load(sys.argv[2:]), json.load(file)))
    print("\n".join(found) or "valid")
    sys.exit(bool(found))
