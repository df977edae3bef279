"""A plan, and importing one from a solver's solution."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._errors import InputError, PlanError
from ._flags import StrPath, flags
from ._listener import Listener
from ._records import UNCHANGEABLE, Blocked, Lightpath, Records, Transponders

_PLAIN_FIELDS = (
    *("status", "spectrum", "lower_bound", "served", "served_bound", "traffic", "traffic_bound"),
    *("cost", "cost_bound", "bound_by"),
)


class Plan:
    """What came of a run. It has passed the validator, and draws itself in a notebook.

    Where no plan was found it has no lightpaths, and `status` and `failure` say why. A figure that
    does not apply is `None`. Plans come from `Spec.solve`, `Spec.read_plan` and `import_solution`.
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    """`optimal` and `infeasible` are proven, over the routes that were allowed. A plan that
    was read from a dict or a file only repeats what that says."""
    objective: str
    spectrum: int | None
    """The highest `first_slot + slots`."""
    lower_bound: int | None
    """No plan that serves every demand uses fewer slots."""
    served: int | None
    served_bound: int | None
    """Under `max-served`: no plan serves more demands."""
    traffic: float | None
    traffic_bound: float | None
    """Under `max-traffic`: no plan serves more weight."""
    cost: float | None
    cost_bound: float | None
    """Under `min-cost`: no plan costs less."""
    bound_by: str | None
    """Who proved the bound: `builtin`, or the solver whose word alone gives it."""
    lightpaths: list[Lightpath]
    blocked: list[Blocked]
    transponders: list[Transponders]
    """The bill of materials."""
    failure: str | None
    """The command line's message on why there is no plan."""
    # The files of the plans that it was read from or keeps. Older pickles lack them.
    _kept: tuple[str, ...] = ()

    def __init__(
        self, outcome: _native.Outcome, inputs: list[str], kept: Sequence[str] = ()
    ) -> None:
        self._outcome: _native.Outcome | None = outcome
        self._inputs = inputs
        self._kept = tuple(kept)
        self._spec_json: str | None = None
        self._json = outcome.to_json()
        self._headline = outcome.headline()
        self.failure = outcome.failure()
        vars(self).update(self._attributes())

    def to_dict(self) -> dict[str, Any]:
        """A new copy of the plan, as `rsa solve --json` prints it."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def save(
        self,
        path: StrPath,
        format: Literal[
            "txt", "json", "yaml", "csv", "svg", "html", "xlsx", "map", "spectrum-map", "gnpy"
        ]
        | None = None,
    ) -> None:
        """Writes the plan as .json, .yaml, .csv, .xlsx, .html, .svg or .txt, by the extension.

        `format` overrides that, and also gives the figures for papers, `map` and `spectrum-map`,
        and the requests for GNPy, `gnpy`. Raises `PlanError` if no plan was found.
        """
        self._refuse_edits()
        refuse_to_replace(path, self._inputs)
        outcome = self._with_network()
        if _is_among(path, self._kept):
            outcome = self._keeping(path)
        outcome.save(os.fspath(path), format)

    def __str__(self) -> str:
        return self._headline

    def __repr__(self) -> str:
        return f"<Plan: {self._headline}>"

    def _repr_svg_(self) -> str | None:
        return self._with_network().to_svg() if self._exists() else None

    def _repr_html_(self) -> str | None:
        svg = self._repr_svg_()
        return svg and svg.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_outcome": None, "_spec_json": self._spec_as_json()}

    def _attributes(self) -> dict[str, Any]:
        fields = self.to_dict()
        return {name: fields.get(name) for name in _PLAIN_FIELDS} | {
            "objective": fields.get("objective", "min-spectrum"),
            "lightpaths": Records(Lightpath(**path) for path in fields["lightpaths"]),
            "blocked": Records(Blocked(**demand) for demand in fields["blocked"]),
            "transponders": Records(Transponders(**own) for own in fields.get("transponders", [])),
        }

    def _refuse_edits(self) -> None:
        """It is checked and saved as it was made, so an edit would go unnoticed."""
        if any(getattr(self, name) != value for name, value in self._attributes().items()):
            raise TypeError(UNCHANGEABLE)

    def _spec_as_json(self) -> str:
        return self._outcome.spec_to_json() if self._outcome else self._spec_json or ""

    def _exists(self) -> bool:
        return self.status in ("optimal", "feasible")

    def _with_network(self) -> _native.Outcome:
        """A plan that was pickled gets its network back from its spec."""
        if not self._exists():
            raise PlanError(f"error: there is no plan to write: the status is `{self.status}`")
        if self._outcome is None:
            self._outcome = reread(self._spec_as_json()).read_plan(self._json)
        return self._outcome

    def _keeping(self, path: StrPath) -> _native.Outcome:
        """As a plan that keeps the file as it is now, and so knows whether it may replace it."""
        try:
            spec = reread(self._spec_as_json()).keep_plan(Path(path), False, Listener())
            return spec.read_plan(self._json)
        except (InputError, PlanError):
            raise _replaces_input(path) from None


def refuse_to_replace(path: StrPath, inputs: list[str]) -> None:
    """The native objects know their input files too, but not after pickling."""
    if _is_among(path, inputs):
        raise _replaces_input(path)


def _is_among(path: StrPath, files: Sequence[str]) -> bool:
    existing = (own for own in files if os.path.exists(own))
    return os.path.exists(path) and any(os.path.samefile(path, own) for own in existing)


def _replaces_input(path: StrPath) -> InputError:
    return InputError(f"error: cannot write `{path}`: it is one of the input files")


def reread(spec_json: str) -> _native.Spec:
    """Its warnings were given when it was first read."""
    return _native.Spec.read([], [("<pickle>.json", spec_json)], [], Listener())


def import_solution(
    model: StrPath, solution: StrPath, *, log: StrPath | None = None, keep_routes: bool = False
) -> Plan:
    """Reads a solver's solution of a model from `Spec.compile`, as `rsa import-solution` does.

    The model's manifest must lie beside it. The solver's `log` may give a bound. With
    `keep_routes`, a routing model's routes stay even where others pack better. Raises `PlanError`
    if the solution is of another model, or breaks this one.
    """
    paths = os.fspath(model), os.fspath(solution), None if log is None else os.fspath(log)
    with Listener() as listener:
        outcome = _native.import_solution(*paths, flags(keep_routes=bool(keep_routes)), listener)
    inputs = [*paths, f"{paths[0]}.rsa.json"]
    return Plan(outcome, [os.path.abspath(path) for path in inputs if path])
