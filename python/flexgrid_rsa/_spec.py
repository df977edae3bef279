"""A network with its demands, and all that can be done with one."""

from __future__ import annotations

import json
import math
import os
import shlex
import threading
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from . import _native, _networkx
from ._documents import to_json, with_node_names
from ._errors import InputError, SolverError
from ._flags import StrPath, flags
from ._given_plans import GivenPlan, as_native, files_of, without_foreign_claims
from ._listener import Listener, Progress, Stopped
from ._plan import Plan, refuse_to_replace, reread
from ._solvers import own_python_for

Paths = int | Literal["all"]


class Spec:
    """A checked network with its demands. It never changes, so threads may share it.

    Make one with `from_files`, `from_dict` or `from_networkx`. Each raises `InputError` for bad
    input, and gives an `RsaWarning` for each thing that it changes or does not use.
    """

    def __init__(self, native: _native.Spec, inputs: Sequence[str] = ()) -> None:
        if not isinstance(native, _native.Spec):
            raise TypeError("make a Spec with from_files, from_dict or from_networkx")
        self._native = native
        self._inputs = [os.path.abspath(path) for path in inputs]

    @classmethod
    def from_files(
        cls,
        paths: StrPath | Iterable[StrPath],
        *,
        set: Mapping[str, object] | None = None,
        modulations: str | None = None,
        replace_demands: bool = False,
        table: Mapping[str, str] | None = None,
        column: Mapping[str, str | int | Sequence[str]] | None = None,
        decimal: Literal["point", "comma"] | None = None,
        unit: str | Sequence[str] | None = None,
        per_slot: float | None = None,
        opposite_links: Literal["paired", "parallel"] | None = None,
        missing_km: float | Literal["median"] | None = None,
    ) -> Spec:
        """Reads and merges specs, tables, workbooks and topologies, as `rsa solve` does.

        The keywords are its flags for reading. A flag that takes KEY=VALUE takes a dict here, as
        in `set={"guard_band": 2}` and `column={"slots": "Bandwidth"}`.
        """
        several = [paths] if isinstance(paths, str | os.PathLike) else paths
        files = [os.fspath(path) for path in several]
        reading = flags(
            set=set,
            modulations=modulations,
            replace_demands=bool(replace_demands),
            table=table,
            column=column,
            decimal=decimal,
            unit=unit,
            per_slot=per_slot,
            opposite_links=opposite_links,
            missing_km=missing_km,
        )
        with Listener() as listener:
            return cls(_native.Spec.read(files, [], reading, listener), files)

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> Spec:
        """Reads a dict with the keys of a YAML spec. A pandas table may stand for a list."""
        text = to_json(mapping, "the spec")
        with Listener() as listener:
            return cls(_native.Spec.read([], [("<dict>.json", text)], [], listener))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        demands: Any,
        *,
        column: Mapping[str, str | Sequence[str]] | None = None,
        unit: str | None = None,
        missing_km: float | Literal["median"] | None = None,
        **settings: Any,
    ) -> Spec:
        """Reads a networkx graph. A node is named by its key: "1" for 1, and "(a, b)" for a tuple.

        An edge of a `Graph` or `MultiGraph` is a fibre pair. Opposite arcs of a `DiGraph` make one
        pair, and a lone arc is one-way. Attributes are read as in a node-link file: a length is
        `km`, `length` or `distance`, and `column={"km": "weight"}` names another.

        `demands` is a list of `(from, to, slots)` or of dicts with the keys of a spec's demands, a
        pandas table with those columns, or a dict from `(from, to)` to slots. `settings` are a
        spec's other keys, such as `guard_band=1` or `spectrum={"slots": 320}`.
        """
        rest = {key: with_node_names(value) for key, value in settings.items()} | {
            "demands": _networkx.demand_list(demands)
        }
        texts = [
            ("<graph>.json", to_json(_networkx.node_link(graph, settings), "the graph")),
            ("<demands>.json", to_json(rest, "the spec")),
        ]
        reading = flags(column=column, unit=unit, missing_km=missing_km)
        with Listener() as listener:
            native = _native.Spec.read([], texts, reading, listener)
            _networkx.refuse_lost_directions(graph, native.to_json)
            for key in _networkx.lost_settings(graph, settings):
                listener.warn(f"dropped the graph's own `{key}`, as a keyword replaces it")
        return cls(native)

    def to_dict(self) -> dict[str, Any]:
        """The whole spec, with the keys of a YAML spec, whatever it was read from."""
        document: dict[str, Any] = json.loads(self._native.to_json())
        return document

    def solve(
        self,
        *,
        paths: Paths = 3,
        objective: Literal[
            "min-spectrum", "max-served", "max-traffic", "min-cost"
        ] = "min-spectrum",
        model: Literal["ilp1", "ilp2", "chr", "routing", "channel"] | None = None,
        solver: str = "auto",
        time_limit: float | None = 60,
        threads: int | None = None,
        seed: int = 1,
        keep_plan: GivenPlan | None = None,
        release_changed: bool = False,
        form: Literal["published", "tight"] = "tight",
        format: Literal["lp", "mps"] = "lp",
        solver_path: StrPath | None = None,
        solver_option: Mapping[str, object] | Sequence[str] | None = None,
        solver_command: str | Sequence[StrPath] | None = None,
        keep: StrPath | None = None,
        keep_routes: bool = False,
        max_rows: int | None = None,
        progress: Progress = None,
        stop: threading.Event | None = None,
    ) -> Plan:
        """Plans the network. The keywords are the flags of `rsa solve`, with the same defaults.

        `paths` is how many shortest routes each demand may choose from, or "all". `time_limit` is
        in seconds, or `None` for no limit. With `threads=1`, a run that ends in a proof depends on
        the `seed` alone. `keep_plan` pins the lightpaths of an earlier plan. `form` to `max_rows`
        are for external solvers. `progress` is whether to show a line on standard error, which by
        default a terminal or a notebook gets; or it is a function, called with each new status.

        Finding no plan is no error: the result's `status` is then "infeasible" or "unknown".
        Other Python threads run meanwhile. If one sets `stop`, the best plan so far is returned.
        Ctrl-C raises `KeyboardInterrupt` as usual, with that plan as its attribute `plan`.
        """
        options = flags(
            paths=paths,
            objective=objective,
            model=model,
            solver=solver,
            time_limit=math.inf if time_limit is None else time_limit,
            threads=threads,
            seed=seed,
            form=form,
            format=format,
            solver_path=solver_path or own_python_for(solver),
            solver_option=solver_option,
            solver_command=_command_words(solver_command),
            keep=keep,
            keep_routes=bool(keep_routes),
            max_rows=max_rows,
        )
        with Listener() as listener:
            native = self._keeping(keep_plan, release_changed, listener)
        with Listener(progress, stop) as listener:
            outcome, exception = native.solve(options, listener)
        # The new plan holds all of a kept one, and may replace it, unless some are released.
        kept = files_of(keep_plan)
        plan = Plan(outcome, self._inputs + kept if release_changed else self._inputs, kept)
        if isinstance(exception, KeyboardInterrupt):
            # A subclass would not end Python by the signal, which is what stops a shell's loop.
            vars(exception)["plan"] = plan
        if exception is not None and not isinstance(exception, Stopped):
            raise exception
        if outcome.has_solver_failed():
            failure = SolverError(plan.failure)
            failure.plan = plan
            raise failure
        return plan

    def check(self, plan: GivenPlan) -> list[str]:
        """The faults of a `Plan`, a dict or a plan's file. The list is empty if it is valid.

        A dict needs only `lightpaths`, each with its `demand`, `route`, `first_slot` and `slots`,
        and where they apply its `modulation`, `role`, `segment`, and `links` among parallel ones.
        Demands that were given no ids are "d1", "d2" and so on.
        """
        return self._native.check(self._without_foreign_claims(plan))

    def read_plan(self, plan: GivenPlan) -> Plan:
        """A dict, a file or another spec's `Plan` as a plan of this one, to score, draw or save.

        Its faults raise `PlanError`. A dict's or a file's status and bounds are taken on trust, as
        by `rsa report`. Those of another spec's `Plan` say nothing of this one, and are dropped.
        """
        outcome = self._native.read_plan(self._without_foreign_claims(plan))
        files = files_of(plan)
        return Plan(
            outcome, self._inputs if isinstance(plan, Plan) else self._inputs + files, files
        )

    def stats(
        self,
        *,
        model: Literal["ilp1", "ilp2", "chr", "routing", "channel"] | None = None,
        form: Literal["published", "tight"] | None = None,
        paths: Paths = 3,
        objective: Literal[
            "min-spectrum", "max-served", "max-traffic", "min-cost"
        ] = "min-spectrum",
        keep_plan: GivenPlan | None = None,
        release_changed: bool = False,
    ) -> list[dict[str, Any]]:
        """The size of each model and form, as `rsa stats --json` lists them under `models`."""
        options = flags(paths=paths, objective=objective)
        with Listener() as listener:
            native = self._keeping(keep_plan, release_changed, listener)
            sizes: list[dict[str, Any]] = json.loads(native.stats(model, form, options, listener))
        return sizes

    def compile(
        self,
        path: StrPath,
        *,
        model: Literal["ilp1", "ilp2", "chr", "routing", "channel"] | None = None,
        form: Literal["published", "tight"] = "published",
        paths: Paths = 3,
        objective: Literal[
            "min-spectrum", "max-served", "max-traffic", "min-cost"
        ] = "min-spectrum",
        keep_plan: GivenPlan | None = None,
        release_changed: bool = False,
        template: StrPath | None = None,
        start: str | None = None,
        max_rows: int | None = None,
    ) -> dict[str, Any]:
        """Writes a model as .lp, .mps or .mod, as `rsa compile` does, with its manifest beside it.

        `start` names a solver for which to write a MIP start too. Returns the names of the `file`,
        the `manifest` and the `start`, and the model's `size`. Raises `PlanError` if a demand that
        must be served has no route.
        """
        for output in (path, f"{os.fspath(path)}.rsa.json"):
            refuse_to_replace(output, self._inputs)
        options = flags(
            model=model,
            paths=paths,
            objective=objective,
            template=template,
            start=start,
            max_rows=max_rows,
        )
        with Listener() as listener:
            native = self._keeping(keep_plan, release_changed, listener)
            text = native.compile(os.fspath(path), form, options, listener)
        written: dict[str, Any] = json.loads(text)
        return written

    def __repr__(self) -> str:
        return f"<Spec: {self._native.census()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._native.to_json(), self._inputs)

    def _without_foreign_claims(self, plan: GivenPlan) -> str | Path:
        if isinstance(plan, Plan):
            return without_foreign_claims(plan, self._native.to_json())
        return as_native(plan)

    def _keeping(self, plan: GivenPlan | None, release: bool, listener: Listener) -> _native.Spec:
        if plan is not None:
            return self._native.keep_plan(as_native(plan), bool(release), listener)
        if release:
            raise InputError("error: `release_changed` needs `keep_plan`")
        return self._native


def _unpickled(text: str, inputs: list[str]) -> Spec:
    return Spec(reread(text), inputs)


def _command_words(command: str | Sequence[StrPath] | None) -> list[StrPath] | None:
    if command is None:
        return None
    try:
        words: list[StrPath] = list(shlex.split(command) if isinstance(command, str) else command)
    except ValueError as error:
        raise InputError("error: `solver_command` has a quote that is never closed") from error
    if not words:
        raise InputError("error: `solver_command` has no program")
    return words
