"""Other models, instruction sets, walls and media, and the box scheme."""

import json
import re
from pathlib import Path

from harness import BREATHERS, ROOT, breathers, error_in_u, report


def example(plugin):
    return ROOT / "plugins" / plugin / "example.json"


def formula(bench):
    """A typed equation against the compiled one."""
    typed = {"model": {"plugin": "formula", "parameters": {"potential": "1 - cos(u)"}}}
    seconds = bench.seconds(bench.job(BREATHERS, typed), bench.job(BREATHERS))
    report("16 breathers: formula plugin over compiled sine-gordon", seconds[0] / seconds[1], ("<=", 1.5))


def paths(bench):
    """The fast path on each instruction set against plain Newton, for three models."""
    flags = set(re.findall(r"\w+", Path("/proc/cpuinfo").read_text()))
    sets = [name for name, flag in (("sse2", "sse2"), ("avx2", "avx2"), ("avx512", "avx512dq")) if flag in flags]
    for plugin, target in (("sine-gordon", None), ("phi4", None), ("dirac", (">=", 10))):
        settings = {"scheme.stages": 3, "mesh.cells": 480, "time.end": 40, "output": {"every": 40}}
        fast = bench.job(example(plugin), settings)
        plain = bench.job(example(plugin), settings | {"scheme.solver": "newton"})
        newton = bench.seconds(plain, repeats=1)[0]
        for name, seconds in zip(sets, bench.seconds(*(["env", f"LOZENGE_SIMD={name}", *fast] for name in sets))):
            report(
                f"{plugin}, r = 3, {name}: times faster than plain Newton", newton / seconds, target, f"{seconds:.3f} s"
            )


def flops(bench):
    """The engine's matrix products on the sixteen breathers, against the processor's peak."""
    (seconds,), (output,) = bench.race(bench.job(BREATHERS))
    run = json.loads(output)
    r = run["stages"]
    # The parts of u at the stages. Each part of the edges has 2r numbers.
    even, odd = r * (r + 1) // 2, r * (r - 1) // 2
    once = sum(part * 2 * r + 2 * r * (2 * r + part) for part in (even, odd))  # P and (U W).
    products = run["solves"] * once + (run["evaluations"] - run["solves"]) * (even**2 + odd**2)
    peak = float(bench.output(bench.yardstick("peak_flops")))
    rate = 2e-9 * products / seconds
    detail = f"{rate:.1f} of {peak:.1f} GFLOP/s; {run['evaluations'] / run['solves']:.2f} evaluations a diamond"
    report("16 breathers: share of peak FLOP/s, counting only the products", rate / peak, None, detail)


def media(bench):
    """What walls, damping and varying parameters add at 1,000 cells."""
    plain = breathers(1000, 3000) | {"mesh.domain": [-40, 600]}
    # The drive is faint, since strong waves would cost iterations in the whole domain and not at the wall.
    damped = {"damping.v": 0.001}
    variants = {
        "Dirichlet and Neumann walls": ({"boundary": {"left": {"u": 0}, "right": {"w": 0}}}, ("<=", 1.1)),
        "Driven Robin walls": (
            {"boundary": {"left": {"w - u": "1e-9*sin(t)"}, "right": {"w + u": "1e-9*sin(t)"}}},
            ("<=", 1.1),
        ),
        "Walls with layers of width 20": ({"boundary": {"left": {"w": 0}, "right": {"w": 0}, "absorb": 20}}, None),
        "Damping and an impurity in the mass": (damped | {"model.parameters.mass": "1 + 0.2*sech(x - 3)"}, ("<=", 1.5)),
        "Damping and a mass that varies everywhere": (
            damped | {"model.parameters.mass": "1 + 0.1*cos(pi*x/40)"},
            ("<=", 1.5),
        ),
        "Damping that varies everywhere": ({"damping.v": "0.001*(1 + cos(pi*x/40))"}, ("<=", 1.5)),
    }
    commands = [bench.job(BREATHERS, plain | settings) for settings, _ in variants.values()]
    base, *seconds = bench.seconds(bench.job(BREATHERS, plain), *commands)
    for (name, (_, target)), taken in zip(variants.items(), seconds):
        report(f"{name}: time over periodic and uniform", taken / base, target)


def box(bench):
    """How the box scheme's cost grows, and its cost against diamonds at equal error."""
    per_step = []
    for cells in (1001, 10_001):
        settings = {"scheme.method": "box", "mesh.domain": [-40, -40 + 80 * (cells // 125)]}
        short, long = bench.seconds(
            *(bench.job(BREATHERS, breathers(cells, count, 3) | settings) for count in (5, 105))
        )
        per_step.append((long - short) / 100)
    detail = f"{1e3 * per_step[0]:.2f} ms and {1e3 * per_step[1]:.1f} ms"
    report("Box scheme, r = 3: time per step, 10,001 over 1,001 cells", per_step[1] / per_step[0], ("<=", 12), detail)

    def cheapest(method, stages, courant):
        """The command and time of the coarsest mesh, in steps of a tenth, that has an error of 1e-6 at t = 100."""
        settings = {"scheme": {"method": method, "stages": stages}, "mesh.domain": [-40, 40], "output.every": 100}
        settings["time"] = {"end": 100, "courant": courant}
        cells = 41
        while error_in_u(bench.output(command := bench.job(BREATHERS, settings | {"mesh.cells": cells}))) > 1e-6:
            cells = round(1.1 * cells) | 1
        return bench.seconds(command)[0], f"{method} {cells} cells at λ = {courant}"

    for stages in (3, 5):
        diamonds, boxes = (
            min(cheapest(method, stages, courant) for courant in courants)
            for method, courants in (("diamond", (0.7, 0.99)), ("box", (0.5, 1, 2)))
        )
        detail = f"{boxes[0]:.2f} s, {boxes[1]}; {diamonds[0]:.2f} s, {diamonds[1]}"
        report(f"Breather to 1e-6, r = {stages}: box over diamond", boxes[0] / diamonds[0], None, detail)
