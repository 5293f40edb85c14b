"""The way from a typed equation to a run: the command, the cache, the stored derivations, the ranks and Python."""

import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from conftest import BUILD_DIR, SOURCE_DIR, same_bytes
from test_mpi import needs_mpi, on_ranks  # noqa: F401

needs_package = pytest.mark.skipif(not (BUILD_DIR / "python").exists(), reason="built without the Python package")

KLEIN_GORDON = "u_tt = c^2*u_xx - m*u"
WAVE = {
    "model": {"equation": KLEIN_GORDON},
    "constants": {"c": 2, "m": 5, "w": "sqrt(c^2 + m)"},
    "mesh": {"domain": [0, "2*pi"], "cells": 130},
    "time": {"end": 1, "step": 1 / 128},
    "initial": {"u": "cos(x)", "u_t": "w*sin(x)"},
    "exact": {"u": "cos(x - w*t)"},
    "output": {"every": 0.25, "fields": ["u"]},
}
# The form for a general b has the field u_xx, and does not hold at b = 0.
STIFF_STRING = WAVE | {
    "model": {"equation": "u_tt = u_xx - b*u_xxxx"},
    "constants": {"b": 0.25, "w": "sqrt(1 + b)"},
    "mesh": {"domain": [0, "2*pi"], "points": 16},
}


class Python:
    """Counts the interpreters that Lozenge starts, in a test with an empty cache."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.patch = folder, monkeypatch
        self.log, self.cache = folder / "starts", folder / "cache"
        self.log.touch()
        monkeypatch.setenv("LOZENGE_CACHE", str(self.cache))
        self.becomes(f'exec "{sys.executable}" "$@"')

    def becomes(self, command):
        script = self.folder / "python"
        script.write_text(f'#!/bin/sh\necho $$ >> "{self.log}"\n{command}\n')
        script.chmod(0o755)
        self.patch.setenv("LOZENGE_PYTHON", str(script))

    def starts(self):
        return [int(line) for line in self.log.read_text().split()]

    def entries(self):
        return sorted((self.cache / "derivations").iterdir())

    def vanish(self):
        """No interpreter has SymPy, and the cache is empty."""
        (self.folder / "sympy.py").write_text("raise ImportError('SymPy is hidden')")
        self.patch.setenv("PYTHONPATH", str(self.folder))
        self.patch.setenv("LOZENGE_CACHE", str(self.folder / "empty"))
        self.log.write_text("")


@pytest.fixture
def python(lozenge, tmp_path_factory, monkeypatch):
    return Python(tmp_path_factory.mktemp("python"), monkeypatch)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def with_package(script):
    return [sys.executable, "-c", f"import sys\nsys.path[0] = {str(BUILD_DIR / 'python')!r}\nimport lozenge\n{script}"]


def test_the_command_prints_text_latex_and_json(lozenge):
    form = lozenge.json("derive", KLEIN_GORDON)
    assert (form["status"], form["fields"], form["constants"]) == ("done", ["u", "u_t", "u_x"], ["c", "m"])
    assert lozenge("derive", KLEIN_GORDON).stdout.strip() == form["text"].strip()
    assert lozenge("derive", KLEIN_GORDON, "--latex").stdout.strip() == form["latex"].strip()


def test_the_printed_form_solves_the_equation_as_a_formula_plugin(lozenge):
    form = lozenge.json("derive", KLEIN_GORDON)
    parameters = {"fields": form["fields"], "K": form["K"], "L": form["L"][0], "S": form["S"]}
    summary = lozenge.run(WAVE | {"model": {"plugin": "formula", "parameters": parameters}})
    assert summary["errors"]["u"]["largest"] < 1e-6


def test_the_command_takes_systems_lagrangians_and_leading_minus_signs(lozenge):
    system = lozenge.json("-q", "derive", "-q_tt + q_xx = q*h^2", "-h_tt + h_xx = h*q^2")
    assert sorted(each["name"] for each in system["unknowns"]) == ["h", "q"]
    form = lozenge.json("derive", "--lagrangian", "-abs(f_x)^2 + abs(f_t)^2", "--complex", "f")
    assert form["unknowns"] == [{"name": "f", "order": 2, "complex": True}]
    assert len(lozenge.json("derive", "u_tt = laplacian(u)", "--dimensions", 2)["L"]) == 2


def test_the_command_takes_a_job_that_has_no_data_yet(lozenge):
    job = lozenge.write({key: STIFF_STRING[key] for key in ("model", "constants")})
    assert "u_xx" in lozenge.json("derive", job)["fields"]
    assert lozenge.json("derive", job, "--set", "constants.b=0")["fields"] == ["u", "u_t", "u_x"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "needs a job, equations or --lagrangian"),
        (["u_tt = u_xx", "--lagrangian", "u_t^2"], "only one of"),
        (["u_tt = u_xx", "--latex"], "--json sets the format"),
        (["u_tt = u_xx", "--dimensions", 4], "from 1 to 3"),
        (["u_tt = u_xx", "--set", "constants.c=1"], "no job to change"),
        (["job.json", "u_tt = u_xx"], "Give it alone"),
        (["job.json", "--complex", "u"], "cannot go with the job"),
        (["job.json"], "nothing to derive"),
        (["missing.json"], "missing.json"),
        (["u_t + u*u_x = 0.1*u_xx"], "u_xx"),
        (["a_tt = a_xx", "b_tt = b_xx +"], "equation 2: "),
    ],
)
def test_refusals_of_the_command(lozenge, breather, arguments, words):
    lozenge.write(breather)
    assert words in lozenge.json("derive", *arguments, status=2)["error"]


def test_a_run_is_known_by_its_equation(lozenge):
    done = lozenge("run", lozenge.write(WAVE))
    assert KLEIN_GORDON in done.stdout and KLEIN_GORDON in done.stderr
    assert "formula" not in done.stdout + done.stderr
    assert KLEIN_GORDON in lozenge("check", "job.json").stdout
    summary = lozenge.run(WAVE)
    assert summary["equation"] == KLEIN_GORDON and summary["errors"]["u"]["largest"] < 1e-6
    assert summary["energy"]["initial"] == pytest.approx(9 * np.pi, rel=1e-6)  # The mean of its density is w²/2.
    result = lozenge.open("job.nc")
    (stored,) = json.loads(result.derivations)
    shown = lozenge.json("derive", "job.json")
    assert result.equation == KLEIN_GORDON
    assert stored["derivation"] == {key: shown[key] for key in shown.keys() - {"status", "text", "latex"}}


def test_the_equations_own_damping_adds_to_the_jobs(lozenge):
    job = WAVE | {
        "model": {"equation": "2*u_tt + g*u_t = 2*u_xx"},
        "constants": {"g": 0.8, "extra": 0, "r": "(g/2 + extra)/2", "w": "sqrt(1 - r^2)"},
        "damping": {"u_t": "extra"},
        "initial": {"u": 0, "u_t": "w*cos(x)"},
        "exact": {"u": "exp(-r*t)*sin(w*t)*cos(x)"},
    }
    for change in ("constants.extra=0", "constants.extra=0.3", "constants.g=0"):
        assert lozenge.run(job, "--set", change)["errors"]["u"]["largest"] < 1e-6


def test_the_damping_of_an_equation_with_a_potential_has_its_typed_rate(lozenge):
    job = WAVE | {
        "model": {"equation": "u_t + u_xxx + g*u = 0"},
        "constants": {"g": 0.3},
        "mesh": {"domain": [0, "2*pi"], "points": 16},
        "initial": {"u": "cos(x)"},
        "exact": {"u": "exp(-g*t)*cos(x + t)"},
    }
    assert lozenge.run(job)["errors"]["u"]["largest"] < 1e-6


def test_a_constant_that_only_the_equation_uses_may_be_set(lozenge):
    job = WAVE | {"constants": {"c": 2, "w": 3}}
    assert lozenge.run(job, "--set", "constants.m=5")["errors"]["u"]["largest"] < 1e-6
    assert "neither defines nor uses" in lozenge.refusal(job, "--set", "constants.mm=5")


def test_a_form_that_exists_only_for_some_values_is_found_for_those(lozenge):
    job = WAVE | {
        "model": {"equation": "u_tt = c^2*u_xx - m*u + e*u_xxt"},
        "constants": WAVE["constants"] | {"e": 0},
    }
    assert lozenge.run(job)["errors"]["u"]["largest"] < 1e-6
    message = lozenge.refusal(job, "--set", "constants.e=0.1")
    assert "e = 0.1, " in message and "e*u_xxt" in message


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"plugin": "phi4", "equation": KLEIN_GORDON}, "model.equation: cannot go with model.plugin"),
        ({"equation": KLEIN_GORDON, "lagrangian": "u_t^2"}, "model.lagrangian: cannot go with model.equation"),
        ({"equation": KLEIN_GORDON, "parameters": {"m": 1}}, 'in "constants"'),
        ({"equation": KLEIN_GORDON, "version": "1"}, "model.version: cannot go"),
        ({"plugin": "phi4", "complex": ["u"]}, "model.complex: cannot go"),
        ({"equation": []}, "model.equation: must be text"),
        ({"equation": [KLEIN_GORDON, 1]}, "model.equation[1]: must be text"),
        ({"lagrangian": ["u_t^2"]}, "model.lagrangian: must be text"),
        ({"equation": KLEIN_GORDON, "complex": "u"}, "model.complex: must be a list"),
        ({}, '"equation"'),
    ],
)
def test_a_malformed_model_is_refused_without_python_and_by_the_schema(lozenge, python, model, words):
    assert words in lozenge.refusal(WAVE | {"model": model})
    assert python.starts() == []
    schema = json.loads((SOURCE_DIR / "framework/job/job.schema.json").read_text())
    validator = jsonschema.Draft7Validator(schema)
    assert validator.is_valid(WAVE) and not validator.is_valid(WAVE | {"model": model})


def test_a_complex_constant_is_refused_with_the_mend(lozenge):
    message = lozenge.refusal(WAVE | {"constants": {"c": 2, "m": "1 + i", "w": 3}})
    assert "model.equation: the constant m is complex" in message and "a + i*b" in message


def test_a_refusal_names_the_equation_and_its_line(lozenge):
    text = json.dumps(WAVE | {"model": {"equation": ["u_tt = u_xx", "v_tt = v_xx - k*v"]}}, indent=1)
    Path("job.json").write_text(text)
    line = next(number for number, each in enumerate(text.splitlines(), 1) if "v_tt" in each)
    assert f"job.json: line {line}: model.equation[1]: " in lozenge.refusal("job.json")


def test_a_cached_equation_starts_no_python_whatever_its_constants_are(lozenge, python):
    lozenge.run(WAVE)
    assert lozenge.run(WAVE, "--set", "constants.c=1")["errors"]["u"]["largest"] < 1e-6
    assert len(python.starts()) == len(python.entries()) == 1


def test_a_damaged_or_unwritable_cache_is_harmless(lozenge, python, monkeypatch):
    form = lozenge.json("derive", KLEIN_GORDON)
    (entry,) = python.entries()
    whole = entry.read_text()
    for damaged in (whole.replace("u_x", "u_y"), whole[:100], ""):
        entry.write_text(damaged)
        assert lozenge.json("derive", KLEIN_GORDON) == form
        assert entry.read_text() == whole
    monkeypatch.setenv("LOZENGE_CACHE", str(entry / "below a file"))
    assert lozenge.json("derive", KLEIN_GORDON) == form


def test_runs_may_fill_the_cache_at_once(lozenge, python, monkeypatch):
    monkeypatch.delenv("LOZENGE_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(python.folder))
    with ThreadPoolExecutor() as pool:
        forms = list(pool.map(lambda _: lozenge.json("derive", KLEIN_GORDON), range(3)))
    assert forms[0] == forms[1] == forms[2]
    assert len(list((python.folder / "lozenge/derivations").iterdir())) == 1


def test_without_sympy_the_refusal_says_what_to_install(lozenge, python):
    python.vanish()
    message = lozenge.refusal(WAVE)
    assert "model.equation" in message and "SymPy is hidden" in message and "pip install sympy" in message


def test_a_run_goes_on_with_no_python_and_no_cache(lozenge, python):
    lozenge.run(WAVE, "-o", "whole.nc")
    lozenge.run(WAVE, "--set", "time.end=0.5")
    lozenge.run(WAVE, "--set", "time.end=0.5", "-o", "other.nc")
    python.vanish()
    assert lozenge.json("run", "job.json", "--resume")["resumed_from"] > 0
    assert lozenge.json("run", "job.json", "--resume", "-o", "other.nc")["resumed_from"] > 0
    assert same_bytes("job.nc", "whole.nc") and same_bytes("other.nc", "whole.nc")
    assert "constants.m was 5" in lozenge.refusal("job.json", "--resume", "--set", "constants.m=4")
    Path("job.nc").unlink()
    assert "its result job.nc is missing" in lozenge.refusal("job.json", "--resume")
    assert python.starts() == []


def test_a_result_whose_form_is_not_that_of_its_checkpoint_is_refused(lozenge):
    lozenge.run(WAVE, "--set", "time.end=0.5")
    whole = Path("job.nc").read_bytes()
    Path("job.nc").write_bytes(whole.replace(b'"K":', b'"k":'))
    assert "job.nc: the derivation is damaged" in lozenge.refusal("job.json", "--resume")
    at = whole.index(b'"lagrangian":"') + len(b'"lagrangian":"')
    Path("job.nc").write_bytes(whole[:at] + b"?" + whole[at + 1 :])
    assert "another form of the equation" in lozenge.refusal("job.json", "--resume")


def test_a_scan_derives_only_its_special_values_and_stores_them(lozenge, python):
    job = lozenge.write(STIFF_STRING | {"scan": {"constants.b": [0.5, 0, 0.1, 0.2, 0.3]}})
    assert lozenge.json("scan", job, "--threads", 2)["done"] == 5
    result = lozenge.open("job.nc")
    assert abs(result.u - np.cos(result.x - np.sqrt(1 + result.b) * result.time)).max() < 1e-6
    assert [each["derivation"]["fixed"] for each in json.loads(result.derivations)] == [{}, {"b": 0}]
    assert len(python.starts()) == 2
    python.vanish()
    assert lozenge.json("scan", job, "--resume")["done"] == 5
    assert python.starts() == []


@needs_mpi
def test_only_one_rank_derives(lozenge, python, on_ranks, monkeypatch):  # noqa: F811
    monkeypatch.setenv("LOZENGE_CACHE", str(python.log / "below a file"))
    scan = lozenge.write(STIFF_STRING | {"scan": {"constants.b": [0.5, 0, 0.1, 0.2, 0.3]}}, "scan.json")
    assert on_ranks(2).json("scan", scan, "--threads", 1)["done"] == 5
    assert len(python.starts()) == 2
    assert on_ranks(2).run(WAVE, "--set", "time.end=0.5")["ranks"] == 2
    assert len(python.starts()) == 3
    lozenge.run(WAVE, "-o", "whole.nc")
    python.vanish()
    on_ranks(2)("run", "job.json", "--resume")
    assert same_bytes("job.nc", "whole.nc") and python.starts() == []
    assert "pip install sympy" in on_ranks(2)("run", "job.json", "--force", status=2).stderr


def test_ctrl_c_ends_the_derivation(lozenge, python):
    python.becomes("exec sleep 1000")
    with lozenge.started("derive", KLEIN_GORDON, until=python.starts) as process:
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=100) == -signal.SIGINT
    deadline = time.monotonic() + 100
    while is_running(python.starts()[0]):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@needs_package
def test_ctrl_c_ends_the_derivation_in_python(lozenge, python):
    python.becomes("kill -INT $PPID; exec sleep 1000")
    script = f"try:\n    lozenge.run({WAVE!r})\nexcept KeyboardInterrupt:\n    print('stopped')"
    assert subprocess.run(with_package(script), capture_output=True, text=True, timeout=100).stdout == "stopped\n"
    assert not is_running(python.starts()[0])


@needs_package
def test_python_derives_and_runs(lozenge):
    from test_python import lz

    form, shown = lz.derive(KLEIN_GORDON), lozenge.json("derive", KLEIN_GORDON)
    assert json.loads(form.json) == shown
    assert (str(form), form.latex, form.K, form.S) == (shown["text"], shown["latex"], shown["K"], shown["S"])
    assert shown["latex"].strip() in form._repr_latex_()
    assert lz.derive(STIFF_STRING, set={"constants.b": 0}).fields == ["u", "u_t", "u_x"]
    assert "f_re" in lz.derive(lagrangian="abs(f_t)^2 - abs(f_x)^2", complex="f").fields
    assert lz.run(WAVE).error_u.max() < 1e-6
    for arguments, words in [
        ({}, "neither"),
        ({"equation": 3}, "Give a string"),
        ({"equation": KLEIN_GORDON, "dimensions": 0}, "1, 2 or 3"),
        ({"equation": WAVE, "dimensions": 2}, "cannot go with a job"),
    ]:
        with pytest.raises(lz.Refusal, match=words):
            lz.derive(**arguments)
    with pytest.raises(lz.Refusal) as caught:
        lz.run(WAVE | {"model": {"equation": "u_t + u*u_x = 0.1*u_xx"}})
    assert caught.value.key == "model.equation" and "u_xx" in caught.value.cause
