#!/usr/bin/env python3
"""The peer to beat at export: linopy building and writing the published ILP1.

usage: peer_linopy.py OUT.lp SPEC.yaml...

It prints JSON, whose `seconds` leaves out imports and reading.
"""

import json
import resource
import sys
import time
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

import spec as specs

spec = specs.load(sys.argv[2:])
arcs, demands, guard = list(specs.hops(spec)), spec["demands"], spec["guard_band"]
nodes = sorted({node for arc in arcs for node in arc})
slots = np.array([demand["slots"] for demand in demands])
big_m = int((slots + guard).sum())

started = time.perf_counter()
low, high = np.triu_indices(len(demands), 1)
k, a, n, p = (
    pd.RangeIndex(count, name=name)
    for count, name in zip((len(demands), len(arcs), len(nodes), len(low)), "kanp", strict=True)
)
model = linopy.Model()
width = model.add_variables(0, name="width")
first = model.add_variables(0, coords=[k], name="f")
uses = model.add_variables(coords=[k, a], binary=True, name="x")
both = model.add_variables(0, coords=[p, a], name="delta")
meet = model.add_variables(0, coords=[p], name="theta")
below, above = (
    model.add_variables(coords=[p], binary=True, name=name) for name in ("below", "above")
)


def per_pair(variable: Any, side: Any) -> Any:
    return (
        variable.isel(k=xr.DataArray(side, coords=[p])).to_linexpr().drop_vars("k", errors="ignore")
    )


incidence = xr.DataArray(
    [[(tail == v) - (head == v) for tail, head in arcs] for v in nodes], coords=[n, a]
)
supply = xr.DataArray(
    [[(d["from"] == v) - (d["to"] == v) for v in nodes] for d in demands], coords=[k, n]
)
x_low, x_high, f_low, f_high = (per_pair(v, side) for v in (uses, first) for side in (low, high))
for row in (
    width - first >= xr.DataArray(slots, coords=[k]),
    (uses * incidence).sum("a") == supply,
    both - x_low <= 0,
    both - x_high <= 0,
    both - x_low - x_high >= -1,
    meet - both >= 0,
    meet - both.sum("a") <= 0,
    meet <= 1,
    below + above - meet == 0,
    f_high - f_low - big_m * below >= xr.DataArray(slots[low] + guard - big_m, coords=[p]),
    f_low - f_high - big_m * above >= xr.DataArray(slots[high] + guard - big_m, coords=[p]),
):
    model.add_constraints(row)
model.add_objective(1 * width)
model.to_file(sys.argv[1], progress=False)
print(
    json.dumps(
        {
            "seconds": round(time.perf_counter() - started, 3),
            "rows": int(model.ncons),
            "peak_mib": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10,
        }
    )
)
