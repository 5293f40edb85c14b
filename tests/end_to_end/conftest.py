"""Fixtures for tests of the command line.

Each test runs in its own empty folder, with no plugins but the shipped ones. LOZENGE_BUILD_DIR names the build tree,
which is build/develop by default.
"""

import json
import os
import resource
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

SOURCE_DIR = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ.get("LOZENGE_BUILD_DIR", SOURCE_DIR / "build" / "develop")).resolve()


def pytest_configure(config):
    config.addinivalue_line("markers", "long: too slow for the build with sanitizers")


class Lozenge:
    """The executable. `lozenge("run", "job.json")` returns the finished process, after checking its status."""

    executable = BUILD_DIR / "bin" / "lozenge"
    launcher = ()  # Such as mpirun and its options.

    def __call__(self, *arguments, status=0, **options):
        command = [*self.launcher, self.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False, **options)
        assert done.returncode == status, done.stderr
        return done

    @contextmanager
    def started(self, *arguments, until, **options):
        """A process that has run until `until()` holds. It does not outlive the block."""
        command = [*self.launcher, self.executable, *map(str, arguments)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options) as process:
            try:
                deadline = time.monotonic() + 300
                while not until():
                    assert process.poll() is None or until(), process.stderr.read()
                    assert time.monotonic() < deadline
                    time.sleep(0.002)
                yield process
            finally:
                process.terminate()

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)

    @staticmethod
    def write(job, name="job.json"):
        """The path of a job, which is written first if it is a dict."""
        if not isinstance(job, dict):
            return job
        Path(name).write_text(json.dumps(job))
        return name

    @staticmethod
    def open(file):
        """A result, read whole."""
        import xarray  # Slow to import, and most tests of other commands do without it.

        return xarray.load_dataset(file)

    def run(self, job, *arguments):
        """The summary of a run that must succeed."""
        return self.json("run", self.write(job), "--force", *arguments)

    def solve(self, job, *arguments):
        """The first result of a run that must succeed. It has no gaps, which xarray's max and sum would pass over."""
        result = self.open(self.run(job, *arguments)["outputs"][0]["file"])
        assert [name for name, values in result.items() if values.isnull().any()] == []
        return result

    def refusal(self, job, *arguments, command="run", **options):
        """The message of a run that must be refused with nothing written."""
        path = self.write(job)
        before = folder_contents()
        message = self.json(command, path, *arguments, status=2, **options)["error"]
        assert folder_contents() == before
        return message


def folder_contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def limit_file_size(size):
    """For `preexec_fn`, in place of a full disk."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def shim(name, **variables):
    """The variables of an environment in which a library of tests/shims is preloaded."""
    library = BUILD_DIR / "tests" / "shims" / f"{name}.so"
    assert library.exists()
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"  # It wants to be loaded first.
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": sanitizer, **variables}


def frames_in(file):
    if not Path(file).exists():
        return 0
    with open(file, "rb") as stream:
        return int.from_bytes(stream.read(8)[4:], "big")


def same_bytes(first, second):
    return Path(first).read_bytes() == Path(second).read_bytes()


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The tests share derivations with one another, and not with the user."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LOZENGE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def lozenge(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.delenv("LOZENGE_PLUGIN_PATH", raising=False)
    monkeypatch.delenv("SLURM_STEP_NUM_TASKS", raising=False)
    monkeypatch.setenv("OMP_WAIT_POLICY", "passive")  # Threads that spin crawl on a busy machine.
    return Lozenge()


@pytest.fixture
def source_dir():
    return SOURCE_DIR


@pytest.fixture
def build_dir():
    return BUILD_DIR


@pytest.fixture
def breather():
    """A small job with an exact solution. Vary it with `breather | {"time": {"end": 1}}`."""
    return {
        "model": {"plugin": "sine-gordon"},
        "constants": {"s": "sqrt(1/2)"},
        "mesh": {"domain": [-30, 30], "cells": 80},
        "time": {"end": 3, "courant": 0.5},
        "initial": {"u": 0, "v": "4*s/cosh(s*x)"},
        "exact": {"u": "4*atan(sin(s*t)/cosh(s*x))"},
    }


@pytest.fixture
def blow_up():
    """u_tt = 2 u^3, with the solution 1/(1/a - t)."""
    return {
        "model": {"plugin": "formula", "parameters": {"potential": "-u^4/2"}},
        "constants": {"a": 1},
        "mesh": {"domain": [0, 1], "cells": 50},
        "time": {"end": 2},
        "initial": {"u": "a", "v": "a^2"},
        "output": {"every": 0.15},
    }
