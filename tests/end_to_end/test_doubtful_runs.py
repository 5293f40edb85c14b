"""Jobs that could give a wrong answer with no sign of it, and sound ones that could be taken for such."""

import numpy as np
import pytest

PULSE = {"E": "exp(-x^2)", "H": "exp(-x^2)"}
OPEN = {"left": {"w": 0}, "right": {"w": 0}, "absorb": 10}


def job(plugin, initial, end=1, cells=60, boundary="periodic", **parameters):
    return {
        "model": {"plugin": plugin, "parameters": parameters},
        "mesh": {"domain": [-20, 20], "cells": cells},
        "time": {"end": end},
        "initial": initial,
        "boundary": boundary,
        "output": {"every": end / 4},
    }


def warnings_of(lozenge, settings):
    return " ".join(lozenge.run(settings, "--threads", 1)["warnings"])


@pytest.mark.parametrize("eps", ["2.5 + 0.075*x", "if(t > 0.5, if(x > 0, 4, 1), 1)"])
def test_a_speed_that_jumps_at_the_seam_or_later_takes_boxes(lozenge, eps):
    assert lozenge.json("check", lozenge.write(job("maxwell", PULSE, eps=eps)))["method"] == "box"


def test_a_smooth_periodic_medium_takes_diamonds(lozenge):
    smooth = job("maxwell", PULSE, eps="2 + sin(pi*x/20 + t)")
    assert lozenge.json("check", lozenge.write(smooth))["method"] == "diamond"


def test_layers_that_pull_on_a_potential(lozenge):
    conductors = {"left": {"D": 0}, "right": {"D": 0}, "absorb": 10}
    assert "potential A" in warnings_of(lozenge, job("maxwell", {"E": 0, "H": 1}, boundary=conductors))
    assert "potential u" in warnings_of(lozenge, job("klein-gordon", {"v": "exp(-x^2)"}, boundary=OPEN, mass=0))
    assert not warnings_of(lozenge, job("klein-gordon", {"u": "exp(-x^2)"}, boundary=OPEN, mass=0))
    assert not warnings_of(lozenge, job("klein-gordon", {"v": "exp(-x^2)"}, boundary=OPEN))


def test_an_impedance_lets_a_pulse_out(lozenge):
    matched = {"left": {"D + H": 0}, "right": {"D - H": 0}}
    energy = lozenge.run(job("maxwell", PULSE, end=40, cells=160, boundary=matched), "--threads", 1)["energy"]
    assert energy["final"] < 1e-6 * energy["initial"]


def test_boxes_follow_a_pulse_that_grows_out_of_nothing(lozenge):
    driven = {"left": {"u": "exp(-(t - 12)^2)"}, "right": {"u": 0}}
    settings = job("klein-gordon", {}, end=16, boundary=driven, mass=0) | {"scheme": {"method": "box"}}
    summary = lozenge.run(settings | {"exact": {"u": "exp(-(t - 32 - x)^2)"}}, "--threads", 1)
    assert summary["errors"]["u"]["final"] < 1e-2
    assert summary["warnings"] == []


def test_a_faint_start_of_the_wall_data_is_no_clash(lozenge):
    driven = {"left": {"u": "exp(-(t - 5)^2)"}, "right": {"u": 0}}
    assert not warnings_of(lozenge, job("klein-gordon", {}, end=6, boundary=driven))


def test_a_step_that_misses_the_mass_is_named_with_one_that_does_not(lozenge):
    stiff = job("klein-gordon", {"u": 1}, end=10, mass=10) | {"exact": {"u": "cos(10*t)"}}
    assert "period 0.628" in warnings_of(lozenge, stiff)
    assert "time.step to 0.1 or less" in warnings_of(lozenge, stiff)
    summary = lozenge.run(stiff | {"time": {"end": 10, "step": 0.1}}, "--threads", 1)
    assert summary["warnings"] == []
    assert summary["errors"]["u"]["largest"] < 1e-3 * np.sqrt(40)


def test_a_lost_energy_is_not_passed_over(lozenge):
    shock = job("maxwell", {"E": "2*exp(-x^2)", "H": "3*exp(-x^2)"}, end=20, cells=200, chi=1)
    assert "the energy should stay at" in warnings_of(lozenge, shock)
    scan = shock | {"time": {"end": 8}, "mesh": {"domain": [-20, 20], "cells": 160}}
    scan["scan"] = {"model.parameters.chi": [1]}
    (warning,) = lozenge.json("scan", lozenge.write(scan), "--force")["warnings"]
    assert warning.startswith("chi = 1: job.json: the energy should stay at")
    assert warning == "chi = 1: " + lozenge.open("job.nc").message.item()


def test_a_wall_on_a_derived_field_names_the_fields(lozenge):
    message = lozenge.refusal(job("maxwell", PULSE, boundary={"left": {"E": 0}, "right": {"D": 0}}))
    assert "E is a derived field" in message and "A, D, H" in message
