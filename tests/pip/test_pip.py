"""Lozenge as pip installs it, from the wheel and from a git URL, each in a fresh environment outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray

SOURCE_DIR = Path(__file__).resolve().parents[2]
BUILD_DIR = Path(os.environ.get("LOZENGE_BUILD_DIR", SOURCE_DIR / "build" / "release")).resolve()


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def environment(**variables):
    ours = ("PYTHON", "LOZENGE_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {name: str(value) for name, value in variables.items()}


def building_under(folder, **variables):
    """An environment in which ccache knows the sources, wherever in the folder they lie."""
    if shutil.which("ccache"):
        variables |= {"CMAKE_CXX_COMPILER_LAUNCHER": "ccache", "CCACHE_BASEDIR": folder, "CCACHE_NOHASHDIR": 1}
    return environment(**variables)


def install(folder, requirement):
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "install", "--no-compile", requirement, env=building_under(folder, TMPDIR=folder))
    return folder / "venv"


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    wheel = run(SOURCE_DIR / "dev", "wheel", sys.executable, env=building_under(SOURCE_DIR)).stdout.strip()
    assert "manylinux" in wheel
    return install(tmp_path_factory.mktemp("wheel"), SOURCE_DIR / wheel)


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    """A URL sees only what is committed, so the present files are committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("git")
    repository = folder / "lozenge.git"
    run("git", "init", "--bare", repository)
    git = ["git", f"--git-dir={repository}", f"--work-tree={SOURCE_DIR}", "-c", "commit.gpgsign=false"]
    run(*git, "add", "--all", cwd=SOURCE_DIR)
    run(*git, "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-m", "All", cwd=SOURCE_DIR)
    return install(folder, f"git+{repository.as_uri()}")


@pytest.fixture(params=["from_wheel", "from_git"])
def venv(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return request.getfixturevalue(request.param)


def is_png(file):
    return Path(file).read_bytes().startswith(b"\x89PNG")


def test_the_readme_example_runs_and_draws_with_the_bits_of_the_program(venv):
    (example,) = re.findall("```python\n(.*?)```", (SOURCE_DIR / "README.md").read_text(), re.DOTALL)
    keep = "import json, pathlib\npathlib.Path('job.json').write_text(json.dumps(job))\nresult.to_netcdf('python.nc')"
    no_tools = environment(PATH=venv / "bin")
    run(venv / "bin/python", "-c", example + keep, env=no_tools)
    assert is_png("breather.png")

    run(BUILD_DIR / "bin/lozenge", "run", "job.json", "-o", "built.nc")
    run(venv / "bin/lozenge", "run", "job.json", "-o", "installed.nc", env=no_tools)
    built, installed, python = (xarray.load_dataset(f"{name}.nc") for name in ("built", "installed", "python"))
    xarray.testing.assert_identical(python, installed)
    xarray.testing.assert_equal(python, built)  # The plugins' digests differ, since pip strips the files.


def test_the_program_draws_with_no_python_on_the_path(venv):
    run(venv / "bin/lozenge", "run", SOURCE_DIR / "examples/breather.json", "-o", "breather.nc", env=environment())
    run(venv / "bin/lozenge", "plot", "breather.nc", "-o", "breather.png", env=environment(PATH=Path.cwd()))
    assert is_png("breather.png")
    assert "missing.json" in run(venv / "bin/lozenge", "run", "missing.json", status=2, env=environment()).stderr


def test_an_equation_is_derived_with_the_sympy_of_the_environment(venv):
    def without_others(cache):
        return environment(PATH=Path.cwd(), LOZENGE_CACHE=Path.cwd() / cache)

    run(venv / "bin/python", "-c", "import sympy", env=environment())
    printed = run(venv / "bin/lozenge", "derive", "u_tt = u_xx", "--json", env=without_others("program")).stdout
    script = "import lozenge; print(*lozenge.derive('u_tt = u_xx').fields)"
    fields = run(venv / "bin/python", "-c", script, env=without_others("package")).stdout.split()
    assert fields == json.loads(printed)["fields"] == ["u", "u_t", "u_x"]


def test_a_new_plugin_is_built_and_solved(venv):
    run(venv / "bin/lozenge", "plugin", "new", "mine", env=environment())
    run(venv / "bin/lozenge", "plugin", "build", "mine", env=environment())
    script = """
import lozenge, sys
result = lozenge.run(sys.argv[1], set={"model.plugin": "mine"}, plugin_path="mine/build")
print(result.plugin, float(result.error_u.max()))
"""
    plane_wave = SOURCE_DIR / "plugins/klein-gordon/example.json"
    name, error = run(venv / "bin/python", "-c", script, plane_wave, env=environment()).stdout.split()
    assert name == "mine"
    assert float(error) < 1e-5


def test_the_package_has_its_types_and_its_own_plugins(venv):
    (package,) = venv.glob("lib/*/site-packages/lozenge")
    assert (package / "py.typed").exists() and (package / "_engine.pyi").exists()
    about = json.loads(run(venv / "bin/lozenge", "plugin", "info", "phi4", "--json", env=environment()).stdout)
    assert Path(about["file"]).is_relative_to(package.resolve())


def test_the_wheel_takes_only_the_basic_libraries_from_the_system(from_wheel):
    (package,) = from_wheel.glob("lib/*/site-packages/lozenge")
    listing = run("ldd", package / "bin/lozenge", *package.rglob("*.so")).stdout
    assert "not found" not in listing
    found = re.findall(r"(\S+)\.so\S* => (\S+)", listing)
    outside = {name for name, file in found if not Path(file).is_relative_to(from_wheel)}
    glibc = {"libc", "libdl", "libm", "libmvec", "libpthread", "libresolv", "librt"}
    basic = glibc | {"libgcc_s", "libstdc++", "libz"}  # The manylinux standard promises these.
    assert "libc" in outside and outside <= basic


def test_missing_libraries_are_named_with_their_packages(tmp_path):
    hidden = ["-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_CLI11=ON"]
    no_netcdf = environment(PKG_CONFIG_LIBDIR=tmp_path, PKG_CONFIG_PATH=tmp_path)
    done = run("cmake", "-S", SOURCE_DIR, "-B", tmp_path, *hidden, status=1, env=no_netcdf)
    assert "sudo apt install libcli11-dev libeigen3-dev libfftw3-dev libnetcdf-dev\n" in done.stderr
