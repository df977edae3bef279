"""A plan that is given to a spec, as the native library takes it."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._documents import rows, to_json, with_node_names
from ._flags import StrPath
from ._plan import Plan
from ._records import Lightpath

GivenPlan = Plan | Mapping[str, Any] | StrPath

_NOT_CLAIMS = ("objective", "lightpaths", "blocked")
_LIGHTPATH_FIGURES = ("km", "osnr_db", "margin_db", "carriers")


def as_native(plan: GivenPlan) -> str | Path:
    """A plan as JSON, or the path of its file."""
    if isinstance(plan, str | os.PathLike):
        return Path(plan)
    if isinstance(plan, Plan):
        plan._refuse_edits()
        return plan._json
    if isinstance(plan, Mapping) and isinstance(plan.get("lightpaths"), Iterable):
        plan = {**plan, "lightpaths": [_lightpath(path) for path in rows(plan["lightpaths"])]}
    return to_json(plan, "the plan")


def without_foreign_claims(plan: Plan, spec_json: str) -> str | Path:
    """What a plan says of its own spec, such as a bound or a length, says nothing of another."""
    text, own_spec_json = as_native(plan), plan._spec_as_json()
    if own_spec_json == spec_json:
        return text
    specs = [json.loads(own) for own in (own_spec_json, spec_json)]
    if _without_default_ids(specs[0]) == _without_default_ids(specs[1]):
        return text
    dropped = (*_LIGHTPATH_FIGURES, *(["links"] if all(map(_names_no_link, specs)) else []))
    fields = {key: value for key, value in plan.to_dict().items() if key in _NOT_CLAIMS}
    fields["lightpaths"] = [
        {key: value for key, value in path.items() if key not in dropped}
        for path in fields["lightpaths"]
    ]
    return as_native(fields)


def files_of(plan: GivenPlan | None) -> list[str]:
    """Its own file, or those of the plans that it was read from or keeps."""
    if isinstance(plan, Plan):
        return list(plan._kept)
    return [os.path.abspath(plan)] if isinstance(plan, str | os.PathLike) else []


def _lightpath(path: object) -> Any:
    fields = with_node_names(path)
    # A record's default is no claim.
    if isinstance(path, Lightpath) and not path.bidirectional:
        del fields["bidirectional"]
    return fields


def _without_default_ids(spec: dict[str, Any]) -> dict[str, Any]:
    def items(key: str) -> list[dict[str, Any]]:
        return [
            {
                name: value
                for name, value in item.items()
                if (name, value) != ("id", f"{key[0]}{row}")
            }
            for row, item in enumerate(spec[key], 1)
        ]

    return spec | {key: items(key) for key in ("links", "demands")}


def _names_no_link(spec: dict[str, Any]) -> bool:
    """Whether its links' ids say only where their rows stand, and two nodes tell a link."""
    links = spec["links"]
    pairs = {frozenset((link["from"], link["to"])) for link in links}
    return len(pairs) == len(links) and not any("id" in link for link in links)
