"""A first run: a breather of the sine-Gordon equation, u_tt - u_xx = -sin(u), against its exact solution."""

import lozenge
import numpy as np

# 1. The job. The field v is u_t. The breather has the frequency s and the width 1/s.
s = np.sqrt(0.5)
job = {
    "model": {"plugin": "sine-gordon"},
    "mesh": {"domain": [-45, 45], "cells": 240},
    "time": {"end": 50},
    "initial": {"u": 0, "v": lambda x: 4 * s / np.cosh(s * x)},
    "output": {"every": 0.25},
}

# 2. The result is an xarray Dataset, so its coordinates broadcast by name.
result = lozenge.run(job)
exact = 4 * np.arctan(np.sin(s * result["time"]) / np.cosh(s * result["x"]))
print(f"largest error: {float(np.abs(result['u'] - exact).max()):.1e}")
print(f"energy: {float(result['energy'][-1]):.6f}, and exactly {16 * s:.6f}")

# 3. The picture is a matplotlib Figure.
lozenge.plot(result).savefig("first_run.png")
