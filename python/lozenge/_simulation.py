"""A run that its caller moves on."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._arguments import Array, real, reals, several, text
from ._call import Call, Folders, Job, Settings
from ._errors import refusal

if TYPE_CHECKING:
    import xarray


class Simulation:
    """A job that stands at its start, to be advanced and sampled at will. It writes no file.

    The arguments are those of `run`, and it refuses what `run` would. Calls from several threads take turns.
    """

    __module__ = "lozenge"

    def __init__(
        self,
        job: Job,
        *,
        set: Settings = None,
        initial: Settings = None,
        threads: int | None = None,
        allow_unstable: bool = False,
        plugin_path: Folders = None,
        progress: bool = True,
    ) -> None:
        self._call = Call(
            job,
            set=set,
            initial=initial,
            plugin_path=plugin_path,
            threads=threads,
            allow_unstable=allow_unstable,
            progress=progress,
        )
        self._engine = self._call.complete(_engine.Simulation)
        self._lock = threading.RLock()
        self._is_busy = False

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Other threads wait. A signal handler of the thread that is inside the engine cannot, so it is refused."""
        with self._lock:
            if self._is_busy:
                raise RuntimeError("The simulation is in the middle of a call. Only cancel() may be used now.")
            try:
                self._is_busy = True
                yield
            finally:
                self._is_busy = False

    def __repr__(self) -> str:
        return f"<lozenge.Simulation of {', '.join(self.field_names)} by the {self.method} scheme>"

    @property
    def time(self) -> float:
        """The time at which the simulation stands."""
        with self._turn():
            return self._engine.time()

    @property
    def end_time(self) -> float:
        """The job's `time.end`, beyond which it cannot go."""
        return self._engine.end_time()

    @property
    def time_step(self) -> float:
        """The scheme's step."""
        return self._engine.time_step()

    @property
    def method(self) -> str:
        """The scheme's name."""
        return self._engine.method()

    @property
    def field_names(self) -> list[str]:
        """The model's fields, and then its derived fields."""
        return self._engine.field_names()

    def advance_to(self, t: float) -> bool:
        """Moves to any time from the present to the end. The solution does not depend on the stops on the way.

        After Ctrl-C, which raises KeyboardInterrupt, or after `cancel`, the simulation stands at `time` and can go on.

        Returns:
            False if it was cancelled.
        """
        with self._turn():
            return self._call.complete(self._engine.advance_to, real("t", t))

    def cancel(self) -> None:
        """From any thread, stops the `advance_to` that is under way, or else the next one."""
        self._engine.cancel()

    def quantities(self) -> dict[str, float]:
        """The energy, the momentum, the model's invariants and the errors, by their names in a result."""
        with self._turn():
            return self._engine.quantities()

    def fields(self, names: str | Iterable[str] | None = None, *, x: ArrayLike | None = None) -> xarray.Dataset:
        """This moment as a Dataset, like one frame of a result: the fields, the quantities, and `time`.

        Args:
            names: The fields to sample. By default, all.
            x: Positions in the domain. By default the scheme's own points, which come with their quadrature `weight`.
        """
        import xarray

        chosen = self.field_names if names is None else several(text, "names", names)
        with self._turn():
            coordinates, sampled = self._on_own_points(chosen) if x is None else self._at_positions(chosen, x)
            quantities, time = self._engine.quantities(), self._engine.time()

        dimensions = list(reversed(coordinates))  # x varies fastest.
        shape = [coordinates[axis].size for axis in dimensions]
        variables: dict[str, Any] = {
            # As in a result, a field gives way to an error of the same name.
            f"model_{name}" if name in quantities else name: (dimensions, np.asarray(values).reshape(shape))
            for name, values in sampled.items()
        }
        about = {"method": self.method, "step": self.time_step, "lozenge_version": _engine.__version__}
        moment = xarray.Dataset(variables | quantities, coords={**coordinates, "time": time}, attrs=about)
        return moment.isel(x=0) if x is not None and np.ndim(x) == 0 else moment

    def _on_own_points(self, names: list[str]) -> tuple[dict[str, Array], dict[str, _engine.Values]]:
        coordinates = {axis: np.asarray(self._engine.coordinate(axis)) for axis in self._engine.axes()}
        return coordinates, {"weight": self._engine.weights()} | {name: self._engine.field(name) for name in names}

    def _at_positions(self, names: list[str], x: ArrayLike) -> tuple[dict[str, Array], dict[str, _engine.Values]]:
        positions = np.atleast_1d(reals("x", x, "the positions have"))
        if positions.ndim != 1:
            raise refusal("x", f"the positions have the shape {positions.shape}.", "Give one number, or a flat list.")
        return {"x": positions}, {name: self._engine.field_at(name, positions) for name in names}
