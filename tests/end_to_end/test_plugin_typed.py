"""`lozenge plugin new --equation` and `--lagrangian`, and the tutorial that is built on them."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from conftest import SOURCE_DIR, folder_contents

LINE = {"mesh": {"domain": [-20, 20], "cells": 81}, "time": {"end": 1, "step": 0.05}}
PLANE = {"mesh": {"domain": [[-8, 8], [-8, 8]], "points": [32, 32]}, "time": {"end": 0.5, "step": 0.05}}

# The model, its constants, the rest of a job, and what the job must add for the plugin.
CASES = {
    "damped": (
        {"equation": "rho*u_tt + g*u_t = T*u_xx - m*sin(u) + exp(-x^2)*cos(t)/5"},
        {"rho": 2, "g": 0.3, "T": 1.5, "m": 0.7},
        LINE | {"initial": {"u": "sech(x)", "u_t": "sech(x)^2/3"}},
        {"damping": {"u_t": "g/rho"}},
    ),
    "potential": (
        {"equation": "u_t + a*u*u_x + b*u_xxx = 0"},
        {"a": 5, "b": 0.8},
        LINE | {"initial": {"u": "sech(x/2)^2/2"}},
        {},
    ),
    "plane": (
        {"equation": "i*psi_t + laplacian(psi)/2 = (x^2 + y^2)/2*psi + g*abs(psi)^2*psi"},
        {"g": 2},
        PLANE | {"initial": {"psi": "exp(-(x^2 + y^2)/2 + i*x/2)"}},
        {},
    ),
    "lagrangian": (
        {"lagrangian": "abs(f_t)^2 - abs(f_x)^2 - abs(f)^2 + k*abs(f)^4", "complex": ["f"]},
        {"k": 0.4},
        LINE | {"initial": {"f": "sech(x)/2", "f_t": "0.4*i*sech(x)"}},
        {},
    ),
    # Keywords, macros and names of the SDK, and functions that C++ has for integers only or not at all.
    "names": (
        {
            "equation": [
                "int_tt = (abs(EOF) + sech(double))*int_xx - errno*int*S^2",
                "S_tt = S_xx - errno*S*int^2 - λ*S",
            ]
        },
        {"EOF": -0.5, "double": 0.7, "errno": 0.6, "λ": 1.2},
        LINE | {"initial": {"int": "sech(x)", "int_t": 0, "S": "sech(x - 1)", "S_t": 0}},
        {},
    ),
}


def options_for(model):
    equations = model.get("equation", [])
    words = [
        word for text in ([equations] if isinstance(equations, str) else equations) for word in ("--equation", text)
    ]
    words += ["--lagrangian", model["lagrangian"]] if "lagrangian" in model else []
    return words + [word for name in model.get("complex", []) for word in ("--complex", name)]


def assert_same_solution(ours, theirs):
    solved = [name for name, values in theirs.items() if "x" in values.dims and "time" in values.dims]
    assert solved and set(ours) == set(theirs)
    for name in [*solved, "energy"]:
        np.testing.assert_allclose(ours[name], theirs[name], rtol=0, atol=1e-10 * float(abs(theirs[name]).max()))


@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_a_generated_plugin_gives_the_numbers_of_the_typed_job(lozenge, case):
    model, constants, job, addition = CASES[case]
    dimensions = 2 if case == "plane" else 1
    parameters = lozenge.json("plugin", "new", "mine", *options_for(model), "--dimensions", dimensions)["parameters"]
    assert lozenge.json("plugin", "pack", "mine")["warnings"] == []
    example = lozenge.json("plugin", "install", "mine-0.1.0.tar.gz")["examples"][0]
    lozenge("run", example, "-o", "example.nc")

    job = job | {"constants": constants}
    typed = lozenge.solve(job | {"model": model})
    compiled = {"plugin": "mine", "parameters": {name: name for name in parameters}}
    assert_same_solution(lozenge.solve(job | addition | {"model": compiled}), typed)

    if case == "damped":
        about = lozenge.json("plugin", "info", "mine")
        assert "WITHOUT its damping" in about["equation"]
        assert about["notation"]["unknowns"] == [{"name": "u", "order": 2}]
        assert "model.parameters.rho: this must not be 0" in lozenge.refusal(
            job | {"model": {"plugin": "mine", "parameters": {"rho": 0}}}
        )
        # A parameter that may vary means what a function in its place would mean in the equation.
        varying = "(1 + sech(x))"
        compiled["parameters"]["m"] = varying
        typed = lozenge.solve(job | {"model": {"equation": model["equation"].replace("m*", varying + "*")}})
        assert_same_solution(lozenge.solve(job | addition | {"model": compiled}), typed)


@pytest.mark.parametrize(
    ("equation", "varying", "fixed"),
    [
        ("u_tt = c^2*u_xx - m*sin(u) + 1e-3*f", "f m", "c"),
        ("u_tt = u_xx + g*u_x^2*u_xx - m*u", "m", "g"),
        ("u_t + a*u*u_x + u_xxx = 0", "", "a"),
        ("u_tt = u_xx - u_xxxx + g*(u^2)_xx", "", "g"),
        ("i*psi_t + d*psi_xx + g*abs(psi)^2*psi = V*psi", "V g", "d"),
    ],
)
def test_a_constant_may_vary_only_where_that_keeps_the_equation(lozenge, equation, varying, fixed):
    lozenge("plugin", "new", "mine", "--equation", equation)
    source = Path("mine/mine.cpp").read_text()
    for kind, names in (("T", varying), ("double", fixed)):
        assert sorted(re.findall(rf"^    {kind} (\w+?)_? = ", source, re.MULTILINE)) == names.split()


def test_damping_that_is_left_to_the_job_is_told_everywhere(lozenge):
    report = lozenge.json("plugin", "new", "mine", "--equation", "u_tt + g*u_t = u_xx - m*u")
    assert report["parameters"] == ["m"]
    for text in (report["warnings"][0], Path("mine/README.md").read_text()):
        assert '"damping": {"u_t": "g"}' in text and "undamped" in text
    example = json.loads(Path("mine/example.json").read_text())
    assert (example["damping"], example["constants"]) == ({"u_t": "g"}, {"g": 1})


def test_the_defaults_are_values_at_which_the_form_holds(lozenge):
    lozenge("plugin", "new", "mine", "--equation", "(a - b)*u_tt = u_xx")
    defaults = json.loads(Path("mine/example.json").read_text())["model"]["parameters"]
    assert defaults["a"] != defaults["b"]


def test_line_breaks_in_an_equation_do_not_end_a_comment(lozenge):
    lozenge("plugin", "new", "mine", "--equation", "u_tt = u_xx\n - sin(u)")
    source = Path("mine/mine.cpp").read_text()
    assert "//     u_tt = u_xx - sin(u)\n" in source and '"u_tt = u_xx - sin(u)"' in source


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--equation", "u_t + u*u_x = 0.1*u_xx"], "0.1*u_xx"),
        (["--equation", 'u_tt = u_xx"); int x = ("'], "character"),
        (["--equation", "u_tt = u_xx", "--potential", "u^2"], "cannot go with --equation"),
        (["--equation", "u_tt = u_xx", "--lagrangian", "u_t^2"], "cannot go with --equation"),
        (["--equation", "u_tt = u_xx - (x^2 + y^2)*u"], "Give --dimensions 2"),
        (["--potential", "u^2", "--dimensions", "2"], "needs --equation"),
        (["--equation", "u_tt = u_xx", "--dimensions", "4"], "--dimensions"),
    ],
)
def test_what_cannot_be_a_plugin_is_refused_and_leaves_no_project(lozenge, options, words):
    assert words in lozenge.json("plugin", "new", "mine", *options, status=2)["error"]
    assert not [path for path in folder_contents() if "mine" in str(path)]


@pytest.mark.long
def test_the_tutorial_goes_from_a_typed_equation_to_a_shared_plugin(lozenge):
    tutorial = (SOURCE_DIR / "docs" / "plugins.md").read_text().split("\n## By hand")[0]
    summaries = []
    for name, language, block in re.findall(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", tutorial, re.DOTALL):
        if language == "json":
            Path(name).write_text(block)
        elif language == "cpp":
            assert block in Path(name).read_text()
        else:
            for line in block.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "lozenge"
                report = lozenge.json(*arguments)
                summaries += [report] if arguments[0] == "run" else []
    typed, _, shared = summaries
    assert typed["errors"]["u"]["largest"] < 1e-5
    assert shared["errors"]["u"]["largest"] == pytest.approx(typed["errors"]["u"]["largest"], rel=1e-4)
    assert shared["energy"]["initial"] == pytest.approx(typed["energy"]["initial"], rel=1e-12)
