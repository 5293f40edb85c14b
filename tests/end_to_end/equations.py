"""Equations typed into the `formula` plugin, with initial data, for the tests of the analysis commands."""


def skew(size, entries):
    """The skew matrix with the given entries above its diagonal."""
    return [[entries.get((i, j), 0) - entries.get((j, i), 0) for j in range(size)] for i in range(size)]


def typed(fields, K, L, S, initial):
    names = fields.split()
    parameters = {"fields": names, "K": skew(len(names), K), "L": skew(len(names), L), "S": S}
    return {
        "model": {"plugin": "formula", "parameters": parameters},
        "mesh": {"domain": [-20, 20], "cells": 80},
        "time": {"end": 10},
        "scheme": {"method": "diamond"},
        "initial": initial,
    }


def wave(S, u="exp(-x^2)"):
    return typed("u v w", {(0, 1): -1}, {(0, 2): 1}, S, {"u": u})


WAVE = wave("v^2/2 - w^2/2")
LAPLACE = wave("v^2/2 + w^2/2")
DIRAC = typed(
    "p1 q1 p2 q2",
    {(0, 1): -1, (2, 3): -1},
    {(0, 3): -1, (1, 2): 1},
    "(p1^2 + q1^2 - p2^2 - q2^2)/2 - (p1^2 + q1^2 - p2^2 - q2^2)^2/4",
    {"p1": "0.7*sech(x)", "q2": "0.2*sech(x)*tanh(x)"},
)
THIRRING = typed(
    "p1 q1 p2 q2",
    {(0, 1): 1, (2, 3): 1},
    {(0, 1): 1, (2, 3): -1},
    "p1*p2 + q1*q2 + (p1^2 + q1^2)*(p2^2 + q2^2)/2",
    {"q1": "0.8*sech(x)", "q2": "-0.8*sech(x)"},
)
SCHROEDINGER = typed(
    "p q px qx", {(0, 1): 1}, {(0, 2): -1, (1, 3): -1}, "(p^2 + q^2)^2/2 + px^2/2 + qx^2/2", {"p": "sech(x)"}
)
KGS = typed(
    "p q px qx u v w",
    {(0, 1): 2, (4, 5): 1},
    {(0, 2): -1, (1, 3): -1, (4, 6): -1},
    "px^2/2 + qx^2/2 - u^2/2 + u*(p^2 + q^2) - v^2/2 + w^2/2",
    {"p": "1.06*sech(x/2)^2", "u": "0.75*sech(x/2)^2"},
)
BOUSSINESQ, BAD_BOUSSINESQ = (
    typed(
        "u f ux fx",
        {(0, 1): -1},
        {(0, 2): -1, (1, 3): -1},
        f"fx^2/2 - u^3/3 - u^2/2 {sign} ux^2/2",
        {"u": "-0.375*sech(x)^2"},
    )
    for sign in "+-"
)
KDV = typed("phi u v w", {(0, 1): 0.5}, {(0, 3): 1, (1, 2): -1}, "u^3 - u*w + v^2/2", {"u": "sech(x)^2*tanh(x)"})
