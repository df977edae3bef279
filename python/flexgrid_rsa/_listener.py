"""Shows a job's progress, and turns its messages into warnings and log records."""

import contextlib
import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable

from ._errors import RsaWarning

Progress = bool | Callable[[str], object] | None

_QUIET_SECONDS = 0.5
_SECONDS_BETWEEN_LINES = 0.2


class Stopped(Exception):
    """The user's event was set."""


class Listener:
    """Use it in a `with`, directly in the function that the user called."""

    def __init__(self, progress: Progress = False, stop: threading.Event | None = None) -> None:
        self._stop = stop
        self._callback = progress if callable(progress) else None
        self._shows_line = _is_watched() if progress is None else progress is True
        self._started = time.monotonic()
        self._next_line = self._started + (_QUIET_SECONDS if progress is None else 0)
        self._status = ""
        self._line_width = 0
        self._warnings: list[str] = []

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, failure: object, *_details: object) -> None:
        if self._line_width:
            self._write("")
        # Where warnings are errors, one must not hide the error that ended the job.
        with contextlib.suppress(*([RsaWarning] if failure else [])):
            for message in self._warnings:
                warnings.warn(message, RsaWarning, stacklevel=3)

    def note(self, message: str) -> None:
        logging.getLogger("flexgrid_rsa").info("%s", message)

    def warn(self, message: str) -> None:
        self._warnings.append(message)

    def progress(self, status: str) -> None:
        self._status = status
        if self._callback is not None:
            self._callback(status)

    def tick(self) -> None:
        """Called many times a second while the job runs."""
        if self._stop is not None and self._stop.is_set():
            raise Stopped
        now = time.monotonic()
        if self._shows_line and self._status and now >= self._next_line:
            self._next_line = now + _SECONDS_BETWEEN_LINES
            self._write(f"{now - self._started:.0f} s, {self._status}")

    def _write(self, line: str) -> None:
        end = "" if line else "\r"
        print(f"\r{line:<{self._line_width}}", end=end, file=sys.stderr, flush=True)
        self._line_width = len(line)


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or getattr(sys.stderr, "isatty", lambda: False)()
