"""The rows of a plan. `pandas.DataFrame` takes a list of any of them."""

from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

Record = TypeVar("Record")
UNCHANGEABLE = "a plan cannot be changed; edit `plan.to_dict()`, or a `list` of its records"


class Records(list[Record]):
    """A list that cannot be changed, as its plan has been validated."""

    def _refuse(self, *_arguments: object, **_keywords: object) -> NoReturn:
        raise TypeError(UNCHANGEABLE)

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return Records, (list(self),)


@dataclass(frozen=True, kw_only=True)
class Lightpath:
    """A route and a run of adjacent slots. A field that does not apply to the plan is `None`."""

    demand: str
    """The demand's id."""
    route: list[str]
    """Node names, from source to destination."""
    links: list[str]
    """Link ids, one for each hop."""
    first_slot: int
    """Counted from 0."""
    slots: int
    """The width, without guard bands."""
    role: str = "working"
    """`working` or `backup`."""
    segment: int = 1
    """Its place along a regenerated route."""
    bidirectional: bool = False
    """Whether it holds its slots in both directions."""
    km: float | None = None
    modulation: str | None = None
    """The mode's name."""
    carriers: int | None = None
    osnr_db: float | None = None
    margin_db: float | None = None
    """How far the OSNR is above what the mode needs."""
    n: int | None = None
    """The centre on the ITU-T G.694.1 grid, in steps of 6.25 GHz from 193.1 THz."""
    m: int | None = None
    """The width on that grid."""
    centre_thz: float | None = None
    width_ghz: float | None = None
    low_thz: float | None = None
    high_thz: float | None = None


@dataclass(frozen=True, kw_only=True)
class Blocked:
    """A demand that is not served."""

    demand: str
    reason: str
    """`no-route`, `out-of-reach`, `no-disjoint-route`, `no-spectrum` or `gave-up`."""


@dataclass(frozen=True, kw_only=True)
class Transponders:
    """A line of the bill of materials."""

    modulation: str
    site: str
    count: int
    regenerating: int
    """Those of `count` that regenerate."""
