"""Exceptions and warnings. Their messages are those of the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._plan import Plan


class Error(Exception):
    """The base of this package's errors."""


class InputError(Error, ValueError):
    """A file, a value or a keyword is wrong."""


class PlanError(InputError):
    """A plan or a solver's solution is invalid, or a job needs a plan where there is none."""


class SolverError(Error):
    """An external solver is missing, or failed. `plan` is what the run had found, if it began."""

    plan: Plan | None = None


class RsaWarning(UserWarning):
    """Something in the input was changed or not used, or a solver's claim was not believed."""
