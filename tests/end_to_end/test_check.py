"""`lozenge check`, and the same check in `run`."""

from pathlib import Path

import equations
import numpy as np
import pytest
from conftest import SOURCE_DIR

SHIPPED = sorted(path for folder in ("examples", "plugins") for path in (SOURCE_DIR / folder).rglob("*.json"))
# These examples need one another's results, and have their own tests.
SHIPPED = [path for path in SHIPPED if path.parent.name != "relaxed" and path.name != "back.json"]


def check(lozenge, job, *settings, status=0):
    options = [word for setting in settings for word in ("--set", setting)]
    return lozenge.json("check", lozenge.write(job), "--threads", 1, *options, status=status)


@pytest.mark.parametrize(
    "job",
    # A folder with a CMakeLists.txt under examples/ is a plugin that is built outside the tree.
    [path for path in SHIPPED if "plugins" in path.parts[-3:] or not (path.parent / "CMakeLists.txt").exists()],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_every_shipped_job_is_accepted(lozenge, job):
    report = check(lozenge, job)
    assert report["stable"]
    assert not [warning for warning in report["warnings"] if "grow" in warning]
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("stages", [1, 2, 4])
@pytest.mark.parametrize(
    "job",
    [equations.WAVE, equations.wave("1e6*u^2/2 + v^2/2 - w^2/2"), equations.DIRAC, equations.THIRRING],
    ids=["wave", "heavy", "dirac", "thirring"],
)
def test_hyperbolic_models_are_stable_up_to_courant_number_1(lozenge, job, stages):
    report = check(lozenge, job, f"scheme.stages={stages}", "time.courant=1", "time.end=1e4")
    assert report["max_step"] == 0.5
    assert report["states"][0]["scheme_growth"] == 0
    report = check(lozenge, job, f"scheme.stages={stages}", "time.courant=1.05", status=2)
    assert (report["method"], report["max_step"], report["verdict"]) == ("diamond", 0.5, "step too large")


@pytest.mark.parametrize(("stages", "constant"), [(1, 0.151), (2, 0.0504), (3, 0.0251)])
def test_schroedinger_needs_a_step_like_dx_cubed(lozenge, stages, constant):
    report = check(lozenge, equations.SCHROEDINGER, f"scheme.stages={stages}", status=2)
    assert report["max_step"] == pytest.approx(constant * 0.5**3 / 40, rel=0.01)
    assert f"time.step = {report['max_step']:.3g}" in report["error"]
    assert check(lozenge, equations.SCHROEDINGER, f"scheme.stages={stages}", f"time.step={report['max_step']}")[
        "stable"
    ]


@pytest.mark.parametrize(
    ("job", "verdict"),
    [
        (equations.SCHROEDINGER, "unstable"),
        (equations.KGS, "unstable"),
        (equations.BOUSSINESQ, "unstable"),
        (equations.KDV, "singular"),
    ],
)
def test_dispersive_models_are_left_to_the_box_scheme(lozenge, job, verdict):
    report = check(lozenge, job, "scheme.stages=2", status=2)
    assert (report["verdict"], report["hyperbolic"]) == (verdict, False)
    assert report["error"] == lozenge.refusal(job, "--set", "scheme.stages=2")
    report = check(lozenge, job, "scheme.method=auto", "mesh.cells=81")
    assert (report["method"], report["max_step"]) == ("box", None)


@pytest.mark.parametrize("job", [equations.LAPLACE, equations.BAD_BOUSSINESQ])
def test_an_ill_posed_pde_is_named(lozenge, job):
    for method in ("diamond", "auto"):
        report = check(lozenge, job, f"scheme.method={method}", status=2)
        assert report["verdict"] == "ill-posed"
        assert "ill-posed" in report["error"]


@pytest.mark.parametrize(
    ("settings", "rate"),
    [(["initial.u=pi"], 1), (["model.plugin=phi4"], 1), (["damping.v=-0.2"], 0.1)],
)
def test_the_pdes_own_growth_is_accepted(lozenge, breather, settings, rate):
    background = check(lozenge, breather, "time.end=1000", *settings)["states"][0]
    assert background["pde_growth"] == pytest.approx(rate)
    assert background["scheme_growth"] == pytest.approx(rate, rel=0.05)


@pytest.mark.parametrize("scheme", [{"method": "simple-diamond"}, {"stages": 1}, {"stages": 3}])
def test_courant_number_1_is_stable_and_a_little_more_is_not(lozenge, scheme):
    job = equations.WAVE | {"scheme": scheme, "time": {"end": 50, "courant": 1}}
    assert abs(lozenge.solve(job, "--threads", 1).u).max() < 1.01
    assert "--allow-unstable" in lozenge.refusal(job, "--force", "--set", "time.courant=1.05")
    assert abs(lozenge.solve(job, "--threads", 1, "--set", "time.courant=1.05", "--allow-unstable").u).max() > 1e6


def resonant(mass, coupling="1"):
    """Two hyperbolic waves, of speeds 1 and 1/2, that grow in the PDE only near the wavenumber 4·mass. On a mesh too
    coarse to hold that wave, diamonds make longer ones grow instead."""
    S = f"{mass}*(p1^2 + q1^2 + p2^2 + q2^2)/2 + {coupling}*p1*p2"
    K, L = {(0, 1): 1, (2, 3): 1}, {(0, 1): 1, (2, 3): 0.5}
    return equations.typed("p1 q1 p2 q2", K, L, S, {"p1": "exp(-x^2)"})


def test_growth_that_diamonds_add_is_judged_by_the_length_of_the_run(lozenge):
    job = resonant(3) | {"scheme": {"method": "diamond", "stages": 1}}

    def warns(end):
        return any("does not have grows" in warning for warning in check(lozenge, job, f"time.end={end}")["warnings"])

    assert (warns(10), warns(20)) == (False, True)
    report = check(lozenge, job, "time.end=100", status=2)
    assert (report["verdict"], report["hyperbolic"], report["states"][0]["pde_growth"]) == ("unstable", True, 0)

    result = lozenge.solve(job, "--threads", 1, "--set", "time.end=300", "--allow-unstable").sel(time=slice(150, None))
    size = np.sqrt((result.p1**2 + result.q1**2).sum("x"))
    measured = np.polyfit(result.time, np.log(size), 1)[0]
    assert report["states"][0]["scheme_growth"] == pytest.approx(measured, rel=0.03)


def test_added_growth_is_mended_by_a_shorter_step_or_by_boxes(lozenge):
    job = resonant(24) | {"time": {"end": 1000}}
    limit = check(lozenge, job, status=2)["max_step"]
    assert 0 < limit == round(limit, 3) < 0.35
    assert check(lozenge, job, f"time.step={limit}")["stable"]
    chosen, named = (check(lozenge, job, f"scheme.method={method}") for method in ("auto", "box"))
    assert (chosen["method"], chosen["stages"]) == ("box", 3)
    assert chosen["memory_bytes"] == named["memory_bytes"]


def test_added_growth_away_from_the_background_is_only_a_warning(lozenge):
    job = resonant(3, coupling="exp(-x^2)")
    warning = check(lozenge, job, "scheme.stages=1", "time.end=100")["warnings"][-1]
    assert "about the state at x = 0, waves grow at the rate 0.196 in the scheme and 0 in the PDE" in warning


def test_the_fastest_speed_is_found_in_space_and_time(lozenge):
    job = equations.wave("(1 + 3*exp(-(x - 3.3)^2)*t/10)*v^2/2 - w^2/2")
    assert check(lozenge, job)["max_step"] == pytest.approx(0.25, rel=2e-3)


def test_matrix_b(lozenge, breather):
    """The smallest singular values for r = 1 to 5, from an independent implementation. The paper only plots them."""
    values = {
        "0": [16, 7.1126, 5.0655, 4.1477, 3.6912],
        "0.5": [16, 7.8396, 6.3225, 5.9768, 5.8753],
        "1": [16, 10.0182, 9.1038, 8.8015, 8.5833],
    }
    for stages in range(1, 6):
        found = check(lozenge, breather, f"scheme.stages={stages}")["matrix_b"]["smallest_singular_value_at"]
        assert found == pytest.approx({key: row[stages - 1] for key, row in values.items()}, abs=5e-5)
    b = check(lozenge, breather, "scheme.stages=1", "model.parameters.mass=2")["matrix_b"]
    assert (b["lipschitz"], b["step_bound"]) == pytest.approx((4, 2))
    assert check(lozenge, equations.DIRAC)["matrix_b"] is None


def test_the_size_of_the_result_is_foretold(lozenge, breather):
    (output,) = check(lozenge, breather)["outputs"]
    assert lozenge.solve(breather).time.size == output["frames"]
    assert Path("job.nc").stat().st_size == pytest.approx(output["bytes"], rel=0.02)


def test_the_disk_must_hold_every_point_of_a_scan(lozenge, breather):
    job = breather | {"output": {"every": 3e-4}}
    assert check(lozenge, job)["warnings"] == []
    axis = {"from": 0.5, "to": 0.7, "count": 1000}
    job |= {"scan": {"constants.s": axis, "time.courant": axis}, "scheme": {"stages": 2}}
    assert "10001000000 frames will take 38.7 TB" in check(lozenge, job)["warnings"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"mesh": {}}, "mesh"),
        ({"scheme": {"method": "simple-diamond", "stages": 2}}, "one stage"),
        ({"scheme": {"method": "simple-diamond"}, "boundary": {"left": {"u": 0}, "right": {"u": 0}}}, "no walls"),
        ({"scan": {"time.courant": [0.5, 2]}}, "at time.courant = 2"),
    ],
)
def test_a_bad_job_is_refused_with_every_key(lozenge, breather, change, words):
    report = check(lozenge, breather | change, status=2)
    assert words in report["error"]
    assert {"method", "max_step"} <= report.keys()
