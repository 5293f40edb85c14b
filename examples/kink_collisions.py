"""A kink and an antikink of u_tt - u_xx = u - u^3 collide at the speed c. Do they escape?

Above c = 0.26 they bounce once and part. Below it they are captured, except in windows such as 0.193 < c < 0.203,
where a second bounce gives back the energy that the first put into the kinks' own vibration.
"""

import lozenge
import numpy as np

# 1. The collision is symmetric, so only x > 0 is solved, with a mirror at x = 0. Damping takes up the radiation.
job = {
    "model": {"plugin": "phi4"},
    "constants": {"c": 0.2, "a": 12, "k": "1/sqrt(2*(1 - c^2))"},
    "mesh": {"domain": [0, 32], "cells": 32},
    "time": {"end": 200},
    "boundary": {"left": {"w": 0}, "right": {"u": -1}},
    "damping": {"v": "max(0, (x - 22)/10)^2"},
    "initial": {
        "u": "tanh(k*(x + a)) - tanh(k*(x - a)) - 1",
        "v": "-c*k*(sech(k*(x + a))^2 + sech(k*(x - a))^2)",
    },
    "output": {"every": 0.25, "fields": ["u"], "points": [0]},
}

# 2. Scan the speed. u(0, t) is near 1 while the two are apart, and falls below -1 at each bounce.
collisions = lozenge.scan(job | {"scan": {"constants.c": np.linspace(0.18, 0.28, 51).round(3)}})
centre = collisions["u"].sel(x=0)
dips = (centre < -1) & (centre.shift(time=1) >= -1)
bounces = dips.sum("time")
escaped = (centre.sel(time=slice(170, None)) > 0.5).all("time")
for c in (0.18, 0.2, 0.22, 0.27):
    fate = f"apart after bounce {int(bounces.sel(c=c))}" if escaped.sel(c=c) else "captured"
    print(f"c = {c}: {fate}")
lozenge.plot(collisions).savefig("bounce_windows.png")

# 3. Look at the whole of one collision in the first window.
two_bounces = lozenge.run(job, set={"constants.c": 0.2, "output": {"every": 0.5}})
lozenge.plot(two_bounces).savefig("two_bounces.png")
