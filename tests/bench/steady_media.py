"""Media that vary with x, each against the same equation in a uniform one."""

import json

from harness import ROOT, report

DENSITY = "(4 + 3*tanh(x/5))"
STRING = {
    "mesh": {"domain": [-50, 50], "cells": 200},
    "time": {"end": 2000},
    "boundary": {"left": {"u": 0}, "right": {"u": 0}},
    "output": {"every": 1e9},
}
FORM = {"fields": ["u", "P", "w"], "K": [[0, -1, 0], [1, 0, 0], [0, 0, 0]], "L": [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]}
PULSE = "exp(-(x + 30)^2/4)"


def by_formula(density):
    parameters = FORM | {"S": f"P^2/(2*{density}) - w^2/2 + 1 - cos(u)"}
    return STRING | {"model": {"plugin": "formula", "parameters": parameters}, "initial": {"u": PULSE, "P": 0}}


def by_equation(density):
    return STRING | {"model": {"equation": f"{density}*u_tt = u_xx - sin(u)"}, "initial": {"u": PULSE, "u_t": 0}}


def by_definition(density):
    return by_equation("rho") | {"definitions": {"rho": density}}


def glass(eps, chi=0):
    return STRING | {
        "model": {"plugin": "maxwell", "parameters": {"eps": eps, "chi": chi}},
        "time": {"end": 2000 if chi else 10_000},
        "boundary": "periodic",
        "initial": {"E": PULSE, "H": 0},
    }


def dirac(mass):
    job = json.loads((ROOT / "plugins" / "dirac" / "example.json").read_text().partition("\n")[2])
    job["model"].setdefault("parameters", {})["m"] = mass
    job.pop("exact", None)
    return job | {"mesh": job["mesh"] | {"cells": 480}, "time": {"end": 100}, "output": {"every": 1e9}}


def steady_media(bench):
    """A density or a permittivity that varies sevenfold, and a mass that varies everywhere in Dirac's equation."""
    lattice = "4 + 3*sin(pi*x/10)"
    pairs = {
        "Sine-Gordon string, formula plugin": (by_formula(DENSITY), by_formula(1), ("<=", 4)),
        "Sine-Gordon string, typed": (by_equation(DENSITY), by_equation(1), ("<=", 4)),
        "Sine-Gordon string, typed with a definition": (by_definition(DENSITY), by_equation(1), ("<=", 4)),
        "Maxwell with a varying eps": (glass(lattice), glass(1), ("<=", 4)),
        "The same with a weak Kerr term": (glass(lattice, 0.01), glass(1, 0.01), ("<=", 4)),
        "Dirac with a varying mass": (dirac("1 + 0.2*cos(x/3)"), dirac(1), None),
    }
    for name, (*jobs, target) in pairs.items():
        files = [bench.scratch / "varying.json", bench.scratch / "uniform.json"]
        for file, job in zip(files, jobs):
            file.write_text(json.dumps(job))
            bench.output(bench.job(file, command="run", settings={"time.end": 1}))  # A typed equation is derived once.
        (varying, uniform), (output, _) = bench.race(*map(bench.job, files))
        run = json.loads(output)
        detail = f"{varying:.2f} s; {run['evaluations'] / run['solves']:.2f} evaluations a diamond"
        report(f"{name}: time over uniform", varying / uniform, target, detail)
