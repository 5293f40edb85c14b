"""Typed equations against their compiled plugins, and the time that a derivation takes."""

import json
import runpy

from harness import BREATHERS, HERE, Bench, report

NLS, TRAP = HERE / "nls.json", HERE / "trap.json"
SINE_GORDON = "u_tt = u_xx - sin(u)"
SCHRODINGER = "i*psi_t + psi_xx + 2*abs(psi)^2*psi = 0"
GROSS_PITAEVSKII = "i*psi_t + laplacian(psi) = (x^2 + y^2)*psi + 10*abs(psi)^2*psi"


def typed(bench: Bench) -> None:
    """Typed equations against their plugins, and fresh and cached derivations."""
    cached = ["env", f"LOZENGE_CACHE={bench.scratch / 'cache'}"]
    breathers = {"u": 0, "u_t": "4*s/cosh(s*(x - 80*round(x/80)))"}
    soliton = {"initial": {"psi": "2*sech(x)"}, "exact": None, "output.fields": ["psi"]}
    cloud = {"initial": {"psi": "exp(-((x - 1)^2 + y^2)/2)"}, "output.fields": ["psi"]}
    on_points = {"mesh": {"domain": [-40, 1240], "points": 4096}, "time": {"end": 200, "step": 0.25}, "scheme": {}}
    on_cells = {"mesh": {"domain": [-24, 24], "cells": 201}, "time": {"end": 5, "step": 0.01}, "scheme.stages": 3}
    # The job, the settings of both runs, and the equation and further settings of the typed one.
    pairs = {
        "sine-Gordon on cells": (BREATHERS, {}, SINE_GORDON, {"initial": breathers}),
        "sine-Gordon on points": (BREATHERS, on_points, SINE_GORDON, {"initial": breathers}),
        "Schrödinger on cells": (NLS, soliton | on_cells, SCHRODINGER, {}),
        "Schrödinger on points": (NLS, soliton, SCHRODINGER, {}),
        "Gross-Pitaevskii in a plane": (TRAP, cloud, GROSS_PITAEVSKII, {}),
    }
    for name, (job, shared, equation, own) in pairs.items():
        as_typed = cached + bench.job(job, shared | own | {"model": {"equation": equation}})
        bench.output(as_typed)  # This fills the cache.
        ours, compiled = bench.seconds(as_typed, cached + bench.job(job, shared))
        detail = f"{ours:.2f} s against {compiled:.2f} s"
        report(f"{name}: typed over compiled", ours / compiled, ("<=", 1.2), detail)

    times = {name: derivation_times(bench, name, case) for name, case in table_of_equations().items()}
    for k, (kind, most) in enumerate([("fresh", 5), ("cached", 0.1)]):
        slowest = max(times, key=lambda name: times[name][k])
        report(f"seconds for the slowest {kind} derivation of {len(times)}", times[slowest][k], ("<=", most), slowest)


def table_of_equations():
    return runpy.run_path(str(HERE.parent / "end_to_end/typed_cases.py"))["CASES"]


def derivation_times(bench: Bench, name, case):
    """Fresh, and then from the cache."""
    model = case.model if isinstance(case.model, dict) else {"equation": case.model}
    mesh = {"domain": case.domain, "points": case.points}
    job = bench.scratch / f"{name}.json"
    job.write_text(json.dumps({"model": model, "constants": case.constants, "mesh": mesh}))
    derive = ["env", f"LOZENGE_CACHE={bench.scratch / name}", bench.lozenge, "derive", job]
    return bench.seconds(derive, repeats=1)[0], bench.seconds(derive)[0]
