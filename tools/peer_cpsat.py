#!/usr/bin/env python3
"""The peer to beat at planning: OR-Tools CP-SAT, optional intervals plus fibre-load rows.

usage: peer_cpsat.py SECONDS PATHS SPEC.yaml...     prints JSON; `seconds` counts the solve alone
"""

import json
import sys
import time
from typing import Any

from ortools.sat.python import cp_model

import spec as specs


def solve(spec: specs.Json, paths: int, seconds: float, workers: int = 2) -> specs.Json:
    guard, routes = spec["guard_band"], specs.candidates(spec, paths)
    top = sum(demand["slots"] + guard for demand in spec["demands"])
    model, choices = cp_model.CpModel(), []
    on_fibre: dict[specs.Fibre, list[tuple[Any, Any, int]]] = {}
    width = model.new_int_var(0, top, "width")
    for demand, options in zip(spec["demands"], routes, strict=True):
        first, size = model.new_int_var(0, top, ""), demand["slots"] + guard
        picks = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(picks)
        model.add(width >= first + demand["slots"])
        choices.append((demand, options, picks, first))
        for pick, (_, fibres) in zip(picks, options, strict=True):
            interval = model.new_optional_fixed_size_interval_var(first, size, pick, "")
            for fibre in fibres:
                on_fibre.setdefault(fibre, []).append((interval, pick, size))
    for users in on_fibre.values():
        model.add_no_overlap([interval for interval, _, _ in users])
        model.add(sum(pick * size for _, pick, size in users) <= width + guard)
    model.minimize(width)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    started = time.perf_counter()
    status = {cp_model.OPTIMAL: "optimal", cp_model.FEASIBLE: "feasible"}.get(
        solver.solve(model), "unknown"
    )
    plan: specs.Json = {
        "status": status,
        "seconds": round(time.perf_counter() - started, 3),
        "spectrum": None,
        "lower_bound": round(solver.best_objective_bound),
        "lightpaths": [],
    }
    if status != "unknown":
        plan["lightpaths"] = [
            {
                "demand": demand["id"],
                "route": nodes,
                "first_slot": solver.value(first),
                "slots": demand["slots"],
            }
            for demand, options, picks, first in choices
            for pick, (nodes, _) in zip(picks, options, strict=True)
            if solver.value(pick)
        ]
        plan["spectrum"] = max(path["first_slot"] + path["slots"] for path in plan["lightpaths"])
    return plan


if __name__ == "__main__":
    print(json.dumps(solve(specs.load(sys.argv[3:]), int(sys.argv[2]), float(sys.argv[1]))))
