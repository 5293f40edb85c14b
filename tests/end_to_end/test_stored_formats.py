"""What earlier releases stored still opens. The files under stored/ are never made again, and never edited."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from conftest import SOURCE_DIR


@pytest.fixture(autouse=True)
def stored(lozenge):
    shutil.copytree(Path(__file__).parent / "stored" / "format-1", ".", dirs_exist_ok=True)


@pytest.mark.parametrize(("name", "field", "bound"), [("diamond", "u", 1e-4), ("box", "p", 1e-3)])
def test_a_run_goes_on_from_its_checkpoint(lozenge, name, field, bound):
    before = lozenge.open(f"{name}.nc")
    summary = lozenge.json("run", f"{name}.json", "--resume", "--set", "time.end=2.2")
    assert summary["resumed_from"] == 1.1
    assert summary["errors"][field]["largest"] < bound
    after = lozenge.open(f"{name}.nc")
    assert np.array_equal(after[field][:3], before[field])
    unbroken = lozenge.solve(f"{name}.json", "--set", "time.end=2.2", "-o", "unbroken.nc")
    assert after.time.values.tolist() == unbroken.time.values.tolist()
    assert abs(after[field] - unbroken[field]).max() < 1e-11


def test_a_scan_is_completed(lozenge):
    with netCDF4.Dataset("scan.nc", "r+") as file:
        file["status"][1] = 1
        file["u"][1] = np.nan
    assert lozenge.json("scan", "scan.json", "--resume")["ran"] == 1
    result = lozenge.open("scan.nc")
    assert abs(result.u - np.cos(result.mass * result.time)).max(skipna=False) < 1e-6


@pytest.mark.parametrize("name", ["diamond", "scan"])
def test_a_result_is_drawn(lozenge, name):
    lozenge("plot", f"{name}.nc")
    assert Path(f"{name}.png").read_bytes().startswith(b"\x89PNG")


# A rebuild holds the C++ layer and the CMake function to what the source was written against.
@pytest.mark.parametrize("options", [(), pytest.param(("--rebuild",), marks=pytest.mark.long)], ids=str)
def test_a_package_installs_and_gives_its_exact_solution(lozenge, options):
    lozenge("plugin", "install", "pinned-string.tar.gz", *options)
    assert lozenge.solve(SOURCE_DIR / "examples" / "pinned-string" / "example.json").error_u.max() < 1e-4


def test_a_checkpoint_outlives_a_new_build_of_a_shipped_plugin_but_not_of_another(lozenge, build_dir, monkeypatch):
    lozenge.run("diamond.json")
    plugin = Path("upgrade/lib/lozenge/plugins/sine-gordon.so")
    plugin.parent.mkdir(parents=True)
    plugin.write_bytes((build_dir / plugin.relative_to("upgrade")).read_bytes() + b"\0")
    assert "the plugin was sine-gordon" in lozenge.refusal("diamond.json", "--resume", "--plugin-path", plugin.parent)

    Path("upgrade/bin").mkdir()
    monkeypatch.setattr(lozenge, "executable", Path(shutil.copy(lozenge.executable, "upgrade/bin")))
    summary = lozenge.json("run", "diamond.json", "--resume", "--set", "time.end=2.2")
    assert summary["resumed_from"] == 1.1
    assert any("the plugin's build" in warning for warning in summary["warnings"])
