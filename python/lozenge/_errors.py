"""Lozenge's exceptions and warnings."""

from __future__ import annotations

import inspect
import re
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray


def in_python_terms(message: str) -> str:
    """Names the function where the engine advises one of the program's commands, and no line for a dict."""
    message = re.sub(r"^job: line 1: ", "job: ", message)
    return re.sub(r"`lozenge (run|scan|check|converge|dispersion)`", r"lozenge.\1()", message)


class LozengeError(Exception):
    """The base of `Refusal` and `Failure`.

    Attributes:
        key: The job's key or the argument that is at fault, such as "mesh.cells". Empty if no one key is.
        cause: What is wrong.
        mend: What to do about it. Empty if the cause says all.
    """

    __module__ = "lozenge"

    def __init__(self, message: str, key: str = "", cause: str = "", mend: str = "") -> None:
        super().__init__(message)
        self.key = key
        self.cause = cause or message
        self.mend = mend

    @classmethod
    def _from_engine(cls, message: str, key: str, cause: str, mend: str) -> LozengeError:
        if not key and (argument := re.match(r"`(\w+)`: ", cause)):  # The fault lies in an argument, not in the job.
            key, cause = argument[1], cause[argument.end() :]
        return cls(in_python_terms(message), key, in_python_terms(cause), in_python_terms(mend))


class Refusal(LozengeError):
    """The job, a plugin or the set-up cannot be used. Nothing has been written."""

    __module__ = "lozenge"


class Failure(LozengeError):
    """Something went wrong while running, such as a solution that blew up."""

    __module__ = "lozenge"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run or a scan.

    Attributes:
        result: The frames or the points so far.
    """

    __module__ = "lozenge"
    result: xarray.Dataset


class LozengeWarning(UserWarning):
    """The work goes on, but its result is in doubt."""

    __module__ = "lozenge"


def refusal(key: str, cause: str, mend: str) -> Refusal:
    """A refusal in the engine's form, "key: cause. Mend."."""
    return Refusal(f"{key}: {cause} {mend}", key, cause, mend)


def warn(message: str) -> None:
    """Issues a warning from the user's own line: the nearest that is outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(in_python_terms(message), LozengeWarning, stacklevel=level)
