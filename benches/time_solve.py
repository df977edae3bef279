"""Prints as JSON the median seconds that reading and solving these files takes from Python."""

import json
import statistics
import sys
import timeit

import flexgrid_rsa as fg


def solve() -> None:
    plan = fg.Spec.from_files(sys.argv[1:]).solve()
    assert plan.status == "optimal" and plan.lightpaths


print(json.dumps({"seconds": statistics.median(timeit.repeat(solve, number=1, repeat=21))}))
