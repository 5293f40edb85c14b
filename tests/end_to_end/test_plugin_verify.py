"""`lozenge plugin verify`, `list` and `info`, and what a run does with a plugin that is faulty or broken."""

import math
import re
import shutil
from pathlib import Path

import pytest

FINDINGS = [
    ("abi", "abi", "ABI version 2"),
    ("crash-on-load", "abi", "crashed"),
    ("throws-in-create", "structure", "a thrown message"),
    ("no-hessian", "structure", "lacks a function"),
    ("field-name", "structure", 'cannot be called "u"'),
    ("skew-K", "structure", "K[0][1] is 1 and K[1][0] is 1"),
    ("skew-L", "structure", "L[1][1] is 2"),
    ("crash", "calls", "signal 9"),
    ("exit", "calls", "ended the process"),
    ("throws", "calls", "a thrown message"),
    ("fails", "calls", "a returned message"),
    ("rounding", "floating-point", "rounding mode"),
    ("unwritten", "written", "d2S/dv dw is not written"),
    ("not-finite", "finite", "dS/du is nan"),
    ("gradient", "gradient", "dS/du"),
    ("forgets-parameter", "gradient", "(With "),
    ("symmetry", "symmetry", "d2S/du dv is 0.25 and d2S/dv du is 0"),
    ("hessian", "hessian", "d2S/du du"),
    ("nonlinear", "nonlinear", "u is not declared nonlinear"),
    ("touched-by-x", "touched", "x is not declared"),
    ("touched-by-parameter", "touched", "parameter 0 is not declared"),
    ("ignores-varying", "varying", "mass = 1.37 comes with the batch"),
    ("batch", "batches", "at place 4 of a batch of 5"),
    ("wanted", "batches", "only some of the gradient is wanted"),
    ("overrun", "batches", "written outside its array"),
    ("threads", "threads", "while other threads call"),
]


@pytest.fixture
def plugins(build_dir):
    return build_dir / "tests" / "plugins"


@pytest.fixture
def faulty(plugins, monkeypatch):
    """The path of a plugin that has the given fault."""

    def choose(fault):
        monkeypatch.setenv("LOZENGE_TEST_FAULT", fault)
        return str(plugins / "faulty.so")

    return choose


@pytest.mark.parametrize(("fault", "check", "words"), FINDINGS)
def test_each_fault_is_found_by_its_own_check(lozenge, faulty, fault, check, words):
    first = lozenge.json("plugin", "verify", faulty(fault), status=2)["findings"][0]
    assert first["check"] == check
    assert words in first["message"]


def test_a_hang_is_a_finding(lozenge, faulty):
    assert "hangs" in lozenge("plugin", "verify", faulty("hang"), "--timeout", 1, status=2).stdout


@pytest.mark.skipif("avx2" not in Path("/proc/cpuinfo").read_text(), reason="needs two instruction sets")
def test_instruction_sets_that_disagree_are_found(lozenge, faulty):
    findings = lozenge.json("plugin", "verify", faulty("instruction-set"), status=2)["findings"]
    assert [finding["check"] for finding in findings] == ["instruction-sets"]


def test_a_finding_gives_the_point_and_both_values(lozenge, faulty):
    message = lozenge.json("plugin", "verify", faulty("gradient"), status=2)["findings"][0]["message"]
    claimed, u, found = map(float, re.match(r"dS/du is (\S+) at u = (\S+), .* give (\S+)\.$", message).groups())
    assert found == pytest.approx(math.sin(u), abs=1e-8)
    assert claimed == pytest.approx(math.sin(u) * (1 + 1e-6), abs=1e-8)


@pytest.mark.parametrize("oddity", ["none-but-short", "none-but-long", "none-but-noisy"])
def test_older_newer_and_talkative_plugins_pass(lozenge, faulty, oddity):
    assert lozenge.json("plugin", "verify", faulty(oddity))["passed"]


@pytest.mark.parametrize("name", ["plain-c", "twin1", "twin2"])
def test_sound_plugins_pass(lozenge, plugins, name):
    assert lozenge.json("plugin", "verify", plugins / f"{name}.so")["passed"]


@pytest.mark.parametrize("name", ["sine-gordon", "klein-gordon", "phi4", "formula"])
def test_shipped_plugins_pass_and_solve_their_examples(lozenge, source_dir, name):
    assert lozenge.json("plugin", "verify", name)["passed"]
    result = lozenge.solve(source_dir / "plugins" / name / "example.json", "-o", "result.nc")
    assert result.error_u.max() < 1e-5


def test_verify_takes_parameters(lozenge):
    assert lozenge.json("plugin", "verify", "formula", "--set", "potential=u*log(u) + abs(u - x)^3")["passed"]
    assert 'Did you mean "mass"' in lozenge("plugin", "verify", "sine-gordon", "--set", "mas=2", status=2).stdout


@pytest.mark.parametrize(
    "fault", ["abi", "skew-K", "rounding", "unwritten", "gradient", "hessian", "nonlinear", "batch"]
)
def test_a_run_refuses_a_faulty_plugin(lozenge, breather, faulty, fault):
    words = next(words for name, _, words in FINDINGS if name == fault)
    message = lozenge.refusal(breather | {"model": {"plugin": faulty(fault)}})
    assert ("of a batch" if fault == "batch" else words) in message


@pytest.mark.parametrize("command", ["run", "check", "converge", "dispersion"])
@pytest.mark.parametrize("fault", ["throws", "fails", "hessian-throws"])
def test_a_plugin_that_fails_at_once_is_refused(lozenge, breather, faulty, fault, command):
    message = lozenge.refusal(breather | {"model": {"plugin": faulty(fault)}}, command=command)
    assert re.search(r"job.json: line 1: model.plugin: .* a (thrown|returned) message", message)


def test_an_exception_in_mid_run_leaves_the_earlier_frames(lozenge, breather, faulty):
    job = lozenge.write(breather | {"model": {"plugin": faulty("throws-later")}})
    assert "u is too large" in lozenge("run", job, "--threads", 2, status=3).stderr
    assert lozenge.open("job.nc").error_u.dropna("time").size > 3


def test_plain_c_and_a_typed_potential_agree_with_sine_gordon_to_round_off(lozenge, breather, plugins):
    mass = "1 + 0.1*sech(x)"
    models = [
        {"plugin": "sine-gordon", "parameters": {"mass": mass}},
        {"plugin": str(plugins / "plain-c.so"), "parameters": {"mass": mass}},
        {"plugin": "formula", "parameters": {"potential": f"({mass})^2*(1 - cos(u))"}},
    ]
    compiled, *others = (lozenge.solve(breather | {"model": model}) for model in models)
    for other in others:
        assert abs(other.u - compiled.u).max() < 1e-12
    assert abs(others[1].energy - compiled.energy).max() < 1e-12


def test_a_typed_dirac_equation_agrees_with_the_compiled_one(lozenge):
    job = {
        "constants": {"m": 1, "one": 1},
        "mesh": {"domain": [-15, 15], "cells": 60},
        "time": {"end": 2},
        "initial": {"p1": "sech(x)^2", "q1": 0, "p2": 0, "q2": "0.3*tanh(x)*sech(x)^2"},
    }
    typed = {
        "fields": ["p1", "q1", "p2", "q2"],
        "K": [[0, "-one", 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]],
        "L": [[0, 0, 0, -1], [0, 0, 1, 0], [0, -1, 0, 0], [1, 0, 0, 0]],
        "S": "m*(p1^2 + q1^2 - p2^2 - q2^2)/2 - (p1^2 + q1^2 - p2^2 - q2^2)^2/4",
    }
    first = lozenge.solve(job | {"model": {"plugin": "dirac"}})
    second = lozenge.solve(job | {"model": {"plugin": "formula", "parameters": typed}})
    assert abs(first.q1).max() > 0.1
    assert abs(first.q1 - second.q1).max() < 1e-12


def test_listing_runs_no_code_and_reports_broken_and_shadowed_files(lozenge, build_dir, faulty, monkeypatch):
    shipped = build_dir / "lib" / "lozenge" / "plugins" / "phi4.so"
    for folder in ("first", "second"):
        Path(folder).mkdir()
        shutil.copy(shipped, folder)
    shutil.copy(faulty("crash-on-load"), "first")
    Path("first/cut.so").write_bytes(shipped.read_bytes()[:5000])
    Path("first/text.so").write_text("not a library")
    Path("first/dangling.so").symlink_to("nowhere")
    monkeypatch.setenv("LOZENGE_PLUGIN_PATH", "absent::second")

    report = lozenge.json("plugin", "list", "--plugin-path", "first")
    phi4 = [plugin for plugin in report["plugins"] if plugin["name"] == "phi4"]
    assert [plugin["origin"] for plugin in phi4] == ["--plugin-path", "LOZENGE_PLUGIN_PATH", "shipped"]
    assert [plugin["shadowed_by"] for plugin in phi4] == [None, phi4[0]["file"], phi4[0]["file"]]
    assert "faulty" in [plugin["name"] for plugin in report["plugins"]]
    assert [Path(file["file"]).stem for file in report["broken"]] == ["cut", "dangling", "text"]
    text = lozenge("plugin", "list", "--plugin-path", "first").stdout
    assert text.count("shadowed: ") == 2
    assert "truncated" in text


def test_a_broken_file_is_refused_and_never_passed_over_for_a_namesake(lozenge, breather, build_dir, plugins):
    whole = (build_dir / "lib" / "lozenge" / "plugins" / "sine-gordon.so").read_bytes()
    plain = (plugins / "plain-c.so").read_bytes()
    Path("own").mkdir()
    for content, words in [
        (whole[: len(whole) // 2], "truncated"),
        (b"", "not a shared library"),
        (whole[:18] + b"\x15\x00" + whole[20:], "another kind of processor"),
        (whole.replace(b"abi=1\0", b"abi=7\0"), "ABI version 7"),
        (whole.replace(b".lozenge\0", b".another\0"), "not a Lozenge plugin"),
        (plain.replace(b"libm.so.6", b"libq.so.9"), None),
    ]:
        Path("own/sine-gordon.so").write_bytes(content)
        if words:
            assert words in lozenge.refusal(breather, "--plugin-path", "own")
    message = lozenge.refusal(breather | {"model": {"plugin": "own/sine-gordon.so"}})
    assert "loaded here: libq.so.9: cannot open shared object file: No such file or directory. Rebuild" in message
    assert "No such file" in lozenge.refusal(breather | {"model": {"plugin": "absent.so"}})
    assert 'Did you mean "sine-gordon"' in lozenge.refusal(breather | {"model": {"plugin": "sine_gordon"}})


def test_info_shows_fields_parameters_and_citation(lozenge, plugins):
    report = lozenge.json("plugin", "info", plugins / "test-functions.so")
    assert (report["fields"], report["citation"]) == (["p", "q"], "Nothing to cite")
    a = report["parameters"][1]
    assert (a["name"], a["default"], a["minimum"], a["maximum"], a["may_vary"]) == ("a", 0.5, 0, 2, True)
    text = lozenge("plugin", "info", "sine-gordon").stdout
    assert all(words in text for words in ("u, v, w", "mass = 1", "shipped", "u_tt - u_xx"))
