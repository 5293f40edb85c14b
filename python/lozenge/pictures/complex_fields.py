"""The real quantities by which a complex field can be drawn."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Aspect:
    """In the two patterns {} stands for the complex field."""

    name: str  # As in a formula.
    label: str
    of: Callable[[Any], Any]


MODULUS = Aspect("abs({})", "|{}|", np.abs)
SQUARED_MODULUS = Aspect("abs({})^2", "|{}|$^2$", lambda values: np.abs(values) ** 2)
REAL_PART = Aspect("real({})", "Re {}", np.real)
IMAGINARY_PART = Aspect("imag({})", "Im {}", np.imag)
PHASE = Aspect("arg({})", "arg {}", np.angle)
ASPECTS = (MODULUS, SQUARED_MODULUS, REAL_PART, IMAGINARY_PART, PHASE)


def listed_parts(attributes: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """The names of each complex field's parts, from a result's attribute such as "psi:psi_re,psi_im psi1:p1,q1"."""
    found = re.findall(r"([^\s:,]+):([^\s:,]+),([^\s:,]+)", str(attributes.get("complex_fields", "")))
    return {name: (real, imaginary) for name, real, imaginary in found}
