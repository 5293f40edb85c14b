"""The work around the steps: the set-up of many fields, and frequent frames."""

import json
from pathlib import Path

from harness import BREATHERS, Bench, report

DIRAC_K = [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]]
DIRAC_L = [[0, 0, 0, -1], [0, 0, 1, 0], [0, -1, 0, 0], [1, 0, 0, 0]]


def dirac_ring(folder: Path, name: str, mixed_pairs: list[tuple[int, int]]) -> Path:
    """Three steps of ten Dirac fields, each with a quartic tie to the next. The given pairs also mix linearly."""
    count = 10
    names = [f"{part}{k}" for k in range(count) for part in "pqrs"]

    def repeated(block: list[list[int]]) -> list[list[int]]:
        size = range(len(names))
        return [[block[f % 4][g % 4] if f // 4 == g // 4 else 0 for g in size] for f in size]

    terms = [f"(p{k}^2+q{k}^2-r{k}^2-s{k}^2)/2" for k in range(count)]
    terms += [f"0.1*(p{k}^2+q{k}^2)*(p{(k + 1) % count}^2+q{(k + 1) % count}^2)" for k in range(count)]
    terms += [f"0.05*(p{a}*p{b}+q{a}*q{b})" for a, b in mixed_pairs]
    parameters = {"fields": names, "K": repeated(DIRAC_K), "L": repeated(DIRAC_L), "S": "+".join(terms)}
    job = {
        "model": {"plugin": "formula", "parameters": parameters},
        "mesh": {"domain": [-5, 5], "cells": 20},
        "time": {"end": 1},
        "initial": dict.fromkeys(names, "0.3*exp(-x^2)"),
    }
    file = folder / f"{name}.json"
    file.write_text(json.dumps(job))
    return file


def fields(bench: Bench) -> None:
    """A run of three steps with 40 fields, over the sixteen breathers."""
    mixings = {
        "no linear mixing": [],
        "neighbours mixed": [(k, k + 1) for k in range(9)],
        "all mixed": [(a, b) for a in range(10) for b in range(a)],
    }
    runs = [bench.job(dirac_ring(bench.scratch, f"ring{k}", pairs)) for k, pairs in enumerate(mixings.values())]
    breathers, *seconds = bench.seconds(bench.job(BREATHERS), *runs)
    for name, run, time in zip(mixings, runs, seconds):
        detail = f"{time:.2f} s, {bench.peak_bytes(run) / 1e6:.0f} MB"
        report(f"40 fields, {name}: three steps over 16 breathers", time / breathers, None, detail)


def frames(bench: Bench) -> None:
    """A thousand frames of one probe against two. Each frame measures the energy of the whole mesh."""
    for name, settings in (("and the error", {}), ("alone", {"exact": None})):
        runs = (bench.job(BREATHERS, settings | {"output": {"every": every, "points": [0]}}) for every in (1000, 1))
        few, many = bench.seconds(*runs)
        report(f"1,000 frames of one probe over 2, with the invariants {name}", many / few, None, f"{many:.2f} s")
