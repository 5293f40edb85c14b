"""A job on its way to the engine, and what the engine says while it works."""

from __future__ import annotations

import json
import logging
import os
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _arguments as arguments
from . import _engine, _initial
from ._arguments import Path
from ._errors import LozengeError, in_python_terms, refusal, warn

T = TypeVar("T")
Job = Mapping[str, Any] | Path
Settings = Mapping[str, Any] | None
Folders = Path | Iterable[Path] | None

_LOG = logging.getLogger("lozenge")
_SECONDS_BEFORE_BAR = 1.0
_SWITCHES = ("allow_unstable", "force", "resume")
_VALUES = (
    "set plugin_path threads output levels cells stages fields tolerance courant wavenumbers points at axis".split()
)
_WORDING = {name: f"{name}=True" for name in _SWITCHES} | {name: f"`{name}`" for name in _VALUES}


def _split_job(job: Job) -> tuple[str, str | None, dict[str, Any]]:
    """The job's name, its text unless it is a file, and the initial data that the text cannot hold."""
    if isinstance(job, str | os.PathLike):
        return arguments.path("job", job), None, {}
    if not isinstance(job, Mapping):
        raise refusal("job", f"a {type(job).__name__} is not a job.", "Give a dict, or the path of a JSON file.")
    apart = {}
    if isinstance(job.get("initial"), Mapping):
        initial = arguments.mapping("initial", job["initial"])
        apart = {name: value for name, value in initial.items() if _initial.is_given_apart(value)}
        job = {**job, "initial": initial | dict.fromkeys(apart, 0)}
    return "job", json.dumps(arguments.json_value("", job)), apart


class Call:
    """The engine's request for one job, with the warnings and the progress bar of the work on it."""

    def __init__(
        self,
        job: Job,
        *,
        set: Settings,
        initial: Settings,
        plugin_path: Folders,
        threads: int | None = None,
        allow_unstable: bool = False,
        progress: bool = False,
    ) -> None:
        file, text, apart = _split_job(job)
        changes = arguments.mapping("set", {} if set is None else set)
        # A change to a field's initial data replaces the job's function too.
        apart = {name: data for name, data in apart.items() if not {"initial", f"initial.{name}"} & changes.keys()}
        for name, data in arguments.mapping("initial", {} if initial is None else initial).items():
            if _initial.is_given_apart(data):
                apart[name] = data
            else:
                apart.pop(name, None)
                changes[f"initial.{name}"] = data

        self.request = _engine.Request(
            file,
            text,
            [f"{key}={json.dumps(arguments.json_value(key, value))}" for key, value in changes.items()],
            [*arguments.several(arguments.path, "plugin_path", plugin_path)],
            arguments.optional(arguments.whole, "threads", threads) or 0,
            bool(allow_unstable),
            _WORDING,
        )
        self._functions = []  # The engine holds them only weakly.
        for name, data in apart.items():
            if callable(data):
                self._functions.append(_initial.checked_function(f"initial.{name}", data))
                self.request.set_function(name, self._functions[-1])
            else:
                self.request.set_array(name, *_initial.samples(f"initial.{name}", data))

        self.interruption: BaseException | None = None
        self._shows_progress = progress
        self._bar: Any = None
        self._begun = 0.0

    def make(self, work: Callable[..., T], *details: object) -> T:
        """The answer of one of the engine's functions. Ctrl-C stops it, and then leaves `interruption` set."""
        self._begun = time.monotonic()
        try:
            return work(self.request, self._listen, *details)
        except LozengeError:
            # A derivation that is stopped has nothing to hand back, and ends in an error.
            if (interruption := self.request.take_interruption()) is not None:
                raise interruption from None
            raise
        finally:
            self.interruption = self.request.take_interruption()
            if self._bar is not None:
                self._bar.close()
                self._bar = None
            self._pass_on_log()

    def complete(self, work: Callable[..., T], *details: object) -> T:
        """The same for work that has nothing to hand back if it is interrupted."""
        answer = self.make(work, *details)
        if self.interruption is not None:
            raise self.interruption
        return answer

    def _listen(self) -> None:
        self._pass_on_log()
        if self._shows_progress and time.monotonic() - self._begun > _SECONDS_BEFORE_BAR:
            self._show_progress(*self.request.progress())

    def _pass_on_log(self) -> None:
        for is_warning, line in self.request.take_log():
            if is_warning:
                warn(line)
            else:
                _LOG.info("%s", in_python_terms(line))

    def _show_progress(self, fraction: float, label: str) -> None:
        if self._bar is None:
            from tqdm.auto import tqdm

            shape = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"
            self._bar = tqdm(total=1.0, initial=fraction, desc=label, bar_format=shape, leave=False)
        self._bar.n = min(fraction, 1.0)
        self._bar.set_description_str(label)
