"""Lozenge installed to a fresh prefix that is then moved, as the author of a plugin meets it."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD_DIR, SOURCE_DIR

TUTORIAL = SOURCE_DIR / "examples" / "pinned-string"


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installation")
    run("cmake", "--install", BUILD_DIR, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture
def installed(lozenge, prefix):
    lozenge.executable = prefix / "bin" / "lozenge"
    return lozenge


def test_the_prefix_stands_alone(installed, prefix):
    assert not [path for path in prefix.rglob("*") if path.is_symlink()]
    assert os.access(prefix / "share" / "lozenge" / "examples" / "paper" / "reproduce", os.X_OK)
    about = installed.json("plugin", "info", "sine-gordon")
    assert Path(about["file"]).is_relative_to(prefix)
    assert installed.solve(about["examples"][0], "-o", "result.nc").error_u.max() < 1e-5


@pytest.mark.long
def test_a_new_model_is_made_packed_installed_and_gives_its_exact_solution(installed):
    installed("plugin", "new", "sextic", "--potential", "m^2*u^2*(1 - u^2)^2/2")
    installed("plugin", "pack", "sextic", "-o", "shared.tar.gz")
    shutil.rmtree("sextic")
    example = installed.json("plugin", "install", "shared.tar.gz")["examples"][0]
    installed("run", example, "-o", "example.nc")

    kink = {
        "model": {"plugin": "sextic", "parameters": {"m": 1.5}},
        "constants": {"c": 0.2, "k": "1.5/sqrt(1 - c^2)"},
        "mesh": {"domain": [-20, 20], "cells": 240},
        "time": {"end": 5},
        "boundary": {"left": {"u": 0}, "right": {"u": 1}},
        "initial": {"u": "(1 + exp(-2*k*x))^-0.5", "v": "-c*k*exp(-2*k*x)*(1 + exp(-2*k*x))^-1.5"},
        "exact": {"u": "(1 + exp(-2*k*(x - c*t)))^-0.5"},
    }
    assert installed.solve(kink).error_u.max() < 1e-6


@pytest.mark.long
def test_the_general_template_builds_at_once(installed, source_dir):
    installed("plugin", "new", "mine")
    installed("plugin", "build", "mine")
    plane_wave = source_dir / "plugins" / "klein-gordon" / "example.json"
    result = installed.solve(plane_wave, "--set", "model.plugin=mine", "--plugin-path", "mine/build", "-o", "wave.nc")
    assert result.error_u.max() < 1e-5


@pytest.mark.long
def test_the_tutorial_is_built_by_clang_through_find_package(installed, prefix):
    assert shutil.which("clang++"), "the tests need clang"
    flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    run("cmake", "-S", TUTORIAL, "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_COMPILER=clang++", flags)
    run("cmake", "--build", "out")
    assert installed.json("plugin", "verify", "out/pinned-string.so")["passed"]
    result = installed.solve(TUTORIAL / "example.json", "--plugin-path", "out", "-o", "kink.nc")
    assert result.error_u.max() < 1e-6


def test_the_tutorial_quotes_the_code_that_is_compiled():
    manual = (SOURCE_DIR / "docs" / "plugins.md").read_text().split("\n## By hand")[1]
    for language, name in [("cpp", "pinned-string.cpp"), ("cmake", "CMakeLists.txt")]:
        assert re.findall(f"```{language}\n(.*?)```", manual, re.DOTALL) == [(TUTORIAL / name).read_text()]


@pytest.mark.long
def test_a_client_of_the_library_is_built_through_find_package(prefix, tmp_path):
    client = prefix / "share" / "lozenge" / "examples" / "client"
    flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"
    run("cmake", "-S", client, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}", flags)
    run("cmake", "--build", tmp_path)
    done = subprocess.run([tmp_path / "breather"], capture_output=True, text=True, check=True)
    assert done.stderr == ""
    rows = re.findall(r"energy (\S+), largest error (\S+)", done.stdout)
    assert len(rows) == 3
    for energy, error in rows:
        assert float(energy) == pytest.approx(16 * 0.5**0.5, rel=1e-5)
        assert float(error) < 1e-4
