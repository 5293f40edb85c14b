"""`lozenge relax` as a command: its job, its report, its result, and the examples that start from one."""

import json
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import SOURCE_DIR, folder_contents, same_bytes
from scipy import optimize
from test_mpi import needs_mpi, on_ranks  # noqa: F401
from test_python import lz

# i psi_t + psi_xx + 2 |psi|^2 psi = 0 has the solitons a sech(a x) exp(i a^2 t), of mass 2 a and energy -2 a^3/3.
SOLITON = {
    "model": {"plugin": "nls", "parameters": {"g": 2}},
    "mesh": {"domain": [-30, 30], "points": 512},
    "initial": {"psi": "exp(-x^2/2)"},
    "relax": {"hold": {"mass": 2}},
}
KINK = {
    "model": {"equation": "u_tt = u_xx + u - u^3"},
    "mesh": {"domain": [-20, 20], "cells": 320},
    "boundary": {"left": {"u": -1}, "right": {"u": 1}},
    "initial": {"u": "tanh(x)"},
    "exact": {"u": "tanh(x/sqrt(2))"},
}
# Townes's soliton has the mass 11.70, and a greater one collapses.
COLLAPSE = {
    "model": {"plugin": "nls", "parameters": {"g": 1, "potential": "x^2 + y^2"}},
    "mesh": {"domain": [[-6, 6], [-6, 6]], "points": [48, 48]},
    "initial": {"psi": "exp(-(x^2 + y^2)/2)"},
    "relax": {"hold": {"mass": 20}},
}


def relax(lozenge, job, *arguments, **options):
    return lozenge.json("relax", lozenge.write(job), *arguments, **options)


@pytest.fixture
def examples(lozenge):
    shutil.copytree(SOURCE_DIR / "examples" / "relaxed", ".", dirs_exist_ok=True)
    return lozenge


def test_the_report_and_the_file_hold_the_soliton(lozenge):
    job = SOLITON | {"exact": {"psi": "sech(x)"}, "integrals": {"spread": "x^2*density"}}
    report = relax(lozenge, job)
    assert (report["status"], report["warnings"]) == ("done", [])
    assert report["outputs"] == [{"file": "job-relaxed.nc", "frames": 1}]
    assert report["energy"] == pytest.approx(-2 / 3, rel=1e-10)
    assert report["multipliers"] == {"mass": pytest.approx(-1, rel=1e-10)}
    assert report["invariants"] == {"mass": pytest.approx(2, rel=1e-12)}
    assert report["integrals"] == {"spread": pytest.approx(np.pi**2 / 6, rel=1e-9)}
    assert max(report["errors"]["psi"], report["residual"]) < 1e-9
    stored = lozenge.open("job-relaxed.nc").squeeze("time")
    assert np.abs(stored.p - 1 / np.cosh(stored.x)).max() < 1e-9
    assert stored.multiplier_mass == report["multipliers"]["mass"]
    assert all(stored[name] == report[name] for name in ("energy", "residual", "iterations"))
    assert "held by the multiplier -" in lozenge("relax", "job.json", "--force").stdout
    lozenge("plot", "job-relaxed.nc", "-o", "state.png")
    assert Path("state.png").stat().st_size > 0


@pytest.mark.parametrize("hold", [["mass"], {"mass": None}, {"mass": "sqrt(pi)"}])
def test_the_initial_mass_is_kept(lozenge, hold):
    report = relax(lozenge, SOLITON | {"relax": {"hold": hold}})
    assert report["multipliers"]["mass"] == pytest.approx(-np.pi / 4, rel=1e-9)


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ({"hold": {"charge": 1}}, "Hold one of these: momentum, mass."),
        ({"hold": ["energy"]}, "cannot be held"),
        ({"hold": ["mass", "mass"]}, "listed twice"),
        ({"hold": "mass"}, "a list of names"),
        ({"hold": {"mass": True}}, "relax.hold.mass"),
        ({"mass": 1}, 'unknown key "mass"'),
        ({"tolerance": 2}, "below 1"),
    ],
)
def test_a_bad_key_is_refused(lozenge, section, words):
    assert words in lozenge.refusal(SOLITON | {"relax": section}, command="relax")


def test_a_result_is_replaced_only_on_request(lozenge):
    job = SOLITON | {"time": {"end": 1}}
    relax(lozenge, job, "-o", "state.nc")
    assert "already exists" in lozenge.refusal(job, "-o", "state.nc", command="relax")
    assert "nothing to go on from" in lozenge.refusal(job, "-o", "state.nc", "--resume", command="relax")
    assert "is a result of `lozenge relax`" in lozenge.refusal(job, "-o", "state.nc", "--resume")
    relax(lozenge, job, "-o", "state.nc", "--force", "--set", "relax.hold.mass=3")
    assert lozenge.open("state.nc").mass.item() == pytest.approx(3)


def test_no_minimum_leaves_no_file(lozenge):
    lozenge.write(COLLAPSE)
    before = folder_contents()
    report = lozenge.json("relax", "job.json", status=3)
    assert report["status"] == "failed"
    assert "Nothing was written." in report["error"]
    assert folder_contents() == before
    lozenge("relax", "job.json", "--set", "relax.hold.mass=2")
    before = folder_contents()
    assert "still the earlier result" in lozenge.json("relax", "job.json", "--force", status=3)["error"]
    assert folder_contents() == before


def test_too_few_iterations_are_a_failure(lozenge):
    assert relax(lozenge, SOLITON, "--set", "relax.max_iterations=2", status=3)["status"] == "failed"
    assert not Path("job-relaxed.nc").exists()


def test_a_signal_stops_it_with_nothing_written(lozenge):
    lozenge.write(COLLAPSE | {"mesh": {"domain": [[-6, 6], [-6, 6]], "points": [512, 512]}})
    command = [lozenge.executable, "relax", "job.json", "--json", "--set", "relax.hold.mass=11"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        status = Path(f"/proc/{process.pid}/status")
        while not int(status.read_text().split("SigCgt:")[1].split()[0], 16) & 1 << signal.SIGINT - 1:
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate()[0])
    assert (process.returncode, report["status"], report["outputs"]) == (130, "stopped", [])
    assert list(Path().iterdir()) == [Path("job.json")]


def test_one_job_serves_run_and_relax(lozenge):
    assert "is for `lozenge relax`" in lozenge.refusal(SOLITON)
    job = KINK | {
        "model": {"equation": "u_tt + u_t/10 = u_xx + (u - u^3)*t/2"},
        "boundary": KINK["boundary"] | {"absorb": 4},
        "time": {"start": 2, "end": 2.5},
        "relax": {},
        "output": {"file": "run.nc", "points": [0]},
    }
    done = lozenge("relax", lozenge.write(job), "--json")
    assert all(words in done.stderr for words in ("damping plays no part", "layers play no part", "start, t = 2"))
    assert json.loads(done.stdout)["errors"]["u"] < 1e-7
    assert not Path("run.nc").exists()
    assert "relax is not used" in lozenge("run", "job.json").stderr
    assert lozenge.open("run.nc").time[-1] == 2.5


def test_outputs_may_choose_their_points(lozenge):
    relax(lozenge, KINK | {"output": {"file": "few.nc", "points": [-1, 0.3], "fields": ["u"]}})
    few = lozenge.open("few.nc")
    assert few.u.values[0] == pytest.approx(np.tanh(few.x.values / np.sqrt(2)), abs=1e-6)
    assert "corners" in lozenge.refusal(KINK | {"output": {"points": "corners"}}, command="relax")


@pytest.mark.parametrize("mesh", [{"points": 512}, {"cells": 480}])
def test_a_relaxed_soliton_only_turns(lozenge, mesh):
    job = SOLITON | {"mesh": {"domain": [-30, 30]} | mesh}
    mu = relax(lozenge, job, "-o", "state.nc")["multipliers"]["mass"]
    state = lz.open("state.nc").psi.values[0]
    lozenge.run(job | {"time": {"end": 1, "step": 0.02}, "initial": {"psi": {"file": "state.nc"}}})
    later = lz.open("job.nc")
    assert np.abs(later.psi.values - np.outer(np.exp(-1j * mu * later.time.values), state)).max() < 1e-8


def test_a_relaxed_kink_stays_put_on_its_own_cells_and_on_others(lozenge):
    assert relax(lozenge, KINK, "-o", "kink.nc")["energy"] == pytest.approx(np.sqrt(8 / 9) - 10, abs=1e-9)
    job = KINK | {"time": {"end": 5}, "initial": {"u": {"file": "kink.nc"}, "u_t": {"file": "kink.nc"}}}
    assert np.abs(lozenge.solve(job).u.values - lozenge.open("kink.nc").u.values).max() < 1e-8
    assert lozenge.run(job, "--set", "mesh.cells=250")["errors"]["u"]["largest"] < 1e-7


def test_a_scan_gives_a_branch_of_states(lozenge):
    job = SOLITON | {"scan": {"relax.hold.mass": [1.5, 2, 3]}}
    assert relax(lozenge, job)["done"] == 3
    branch = lozenge.open("job-relaxed.nc").squeeze("time")
    assert branch.multiplier_mass.values == pytest.approx(-(branch.relax_hold_mass.values**2) / 4, rel=1e-8)
    assert relax(lozenge, job, "--resume")["ran"] == 0


def test_a_point_with_no_minimum_fails_alone(lozenge):
    report = relax(lozenge, COLLAPSE | {"scan": {"relax.hold.mass": [20, 2]}}, status=3)
    assert (report["done"], report["failed"]) == (1, 1)
    branch = lozenge.open("job-relaxed.nc")
    assert branch.status.values.tolist() == [3, 0]
    assert branch.p[0].isnull().all()
    assert branch.mass[1].item() == pytest.approx(2)


@needs_mpi
def test_ranks_share_a_scan_and_refuse_one_state(lozenge, on_ranks):  # noqa: F811
    assert "in one process" in on_ranks(2)("relax", lozenge.write(SOLITON), status=2).stderr
    lozenge.write(SOLITON | {"scan": {"relax.hold.mass": [1.5, 2, 3]}})
    on_ranks(2)("relax", "job.json", "-o", "shared.nc")
    lozenge("relax", "job.json", "-o", "alone.nc")
    assert same_bytes("shared.nc", "alone.nc")


def test_python_gives_a_state_that_serves_as_initial_data(lozenge):
    ground = lz.relax(SOLITON)
    assert lz.report(ground)["multipliers"]["mass"] == pytest.approx(-1, rel=1e-10)
    job = SOLITON | {"time": {"end": 0.5}}
    for later in (
        lz.run(job, initial=ground),
        lz.run(job | {"initial": ground}),
        lz.run(job, initial={"psi": ground.psi}),
    ):
        assert np.abs(later.psi[-1] - np.exp(0.5j) / np.cosh(later.x)).max() < 1e-6
    with pytest.raises(lz.Failure):
        lz.relax(COLLAPSE)
    assert lz.relax(SOLITON | {"scan": {"relax.hold.mass": [2, 3]}}).mass.values.ravel() == pytest.approx([2, 3])
    assert folder_contents() == {}


def test_the_condensate_stays_put(examples):
    report = examples.json("relax", "condensate.json")
    mu, trap, repulsion = report["multipliers"]["mass"], *report["integrals"].values()
    assert report["warnings"] == []
    assert mu == pytest.approx((3 * 236 / 4 / np.sqrt(2)) ** (2 / 3), rel=1e-3)
    kinetic = report["energy"] - trap - repulsion
    assert 2 * kinetic + repulsion == pytest.approx(2 * trap, rel=1e-10)
    assert examples.run("condensate_at_rest.json")["warnings"] == []
    later = lz.open("condensate_at_rest.nc")
    turned = np.outer(np.exp(-1j * mu * later.time.values), lz.open("condensate.nc").psi.values[0])
    assert np.abs(later.psi.values - turned).max() < 1e-8


def test_the_dark_soliton_swings_slower_than_the_trap(examples):
    examples("relax", "condensate.json")
    assert examples.run("dark_soliton.json")["warnings"] == []
    density = examples.open("dark_soliton.nc").density
    # The hole moves the cloud's centre of mass, which swings by itself at the trap's own frequency.
    centre = ((density * density.x).sum("x") / density.sum("x")).values
    path = density.sel(x=slice(-3, 3)).idxmin("x").values - centre
    (reach, frequency), _ = optimize.curve_fit(lambda t, a, w: a * np.cos(w * t), density.time.values, path, (1, 0.7))
    assert frequency == pytest.approx(np.sqrt(1 / 2), rel=0.02)
    assert reach == pytest.approx(1.5 - centre[0], rel=0.05)


def test_the_q_ball_is_exact_and_keeps_turning(examples):
    report = examples.json("relax", "q_ball.json")
    assert report["multipliers"]["charge"] == pytest.approx(0.8, rel=1e-8)
    assert report["errors"]["f"] < 1e-8
    later = lz.run("q_ball.json", initial=lz.open("q_ball.nc"), set={"time": {"end": 4, "step": 0.05}, "output": None})
    assert np.abs(later.f[-1] - later.f[0] * np.exp(0.8j * 4)).max() < 1e-8


def test_boosted_q_balls_bounce(examples):
    ball = examples.json("relax", "q_ball.json")
    summary = examples.run("q_ball_collision.json")
    assert summary["warnings"] == []
    assert summary["energy"]["initial"] == pytest.approx(2 * ball["energy"] / np.sqrt(1 - 0.3**2), rel=1e-5)
    assert summary["invariants"]["charge"]["final"] == pytest.approx(2 * ball["invariants"]["charge"], rel=1e-5)
    path = examples.open("q_ball_collision.nc").density.sel(x=slice(0, None)).idxmax("x")
    assert 1 < path.min() < 5
    late = path.sel(time=slice(70, None))
    assert np.polyfit(late.time, late, 1)[0] == pytest.approx(0.3, rel=0.05)
