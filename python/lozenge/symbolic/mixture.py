"""A constant mixture F_a = Σ_j M_aj E_j of the equations that is a variational derivative, δ𝓛/δu_a.

That is so if the linearisation of F is self-adjoint (Helmholtz's condition): for all a, b and orders α,

    ∂F_a/∂u^b_α = Σ_{β ≥ α} (−1)^|β| C(β, α) D^{β−α} ∂F_b/∂u^a_β.

Each monomial on the two sides gives a linear equation for M.
"""

import math
from functools import cache
from itertools import combinations_with_replacement, product

from sympy import Add, Expr, S

from .jets import Jet, Orders, T, X, derivative, is_constant, jets_in, partial
from .linear import Echelon, Row, inverse
from .samples import is_finite, is_zero, usual_sign
from .system import System
from .terms import Terms, collect, powers, reduced, tidy

Matrix = list[list[Expr]]


@cache
def _linearisation(equation: Expr, function: str, adjoint: bool) -> dict[Orders, Terms]:
    """The left side of Helmholtz's condition, or the right, for each α."""
    parts: dict[Orders, list[Expr]] = {}
    for jet in (each for each in jets_in(equation) if each.function == function):
        slope = partial(equation, jet.symbol)
        if not adjoint:
            parts[jet.orders] = [slope]
            continue
        for alpha in product(*(range(order + 1) for order in jet.orders)):
            binomial = math.prod(map(math.comb, jet.orders, alpha))
            excess = tuple(whole - part for whole, part in zip(jet.orders, alpha))
            parts.setdefault(alpha, []).append((-1) ** jet.order * binomial * derivative(slope, excess))
    return {alpha: collect(Add(*each)) for alpha, each in parts.items()}


def _conditions(system: System) -> dict[tuple[int, int, Orders, Expr], Row]:
    """By a, b, α and the monomial. M_aj has the column a n + j."""
    n = len(system.functions)
    rows: dict[tuple[int, int, Orders, Expr], Row] = {}
    for (a, b), j in product(combinations_with_replacement(range(n), 2), range(n)):
        for own, other, sign in ((a, b, 1), (b, a, -1)):
            for alpha, terms in _linearisation(system.equations[j], system.functions[other], sign < 0).items():
                for monomial, coefficient in terms.items():
                    row = rows.setdefault((a, b, alpha, monomial), {})
                    row[own * n + j] = row.get(own * n + j, S.Zero) + sign * coefficient
    return rows


def physical_sign(side: Expr, function: str, partners: list[tuple[str, str]]) -> tuple[int, int]:
    """The sign that gives δ𝓛/δu a physical energy, after the rank of the evidence for it: the lower the better."""

    def sign_of(jet: Jet) -> int:
        slope = partial(side, jet.symbol)
        at_rest = slope.xreplace({each.symbol: S.Zero for each in jets_in(slope)})
        return usual_sign(at_rest if is_finite(at_rest) and not is_zero(at_rest) else slope)

    own = sorted(
        (jet for jet in jets_in(side) if jet.function == function), key=lambda jet: (-jet.orders[T], jet.order)
    )
    # 𝓛 holds +u_t²/2.
    for jet in own:
        if jet.orders[T] >= 2 and not any(order % 2 for order in jet.orders):
            return 0, (-1) ** (jet.order // 2) * sign_of(jet)
    # 𝓛 holds i conj(ψ) ψ_t, which makes the energy the expectation of H in i ψ_t = H ψ.
    for real, imaginary in partners:
        rate = Jet(imaginary if function == real else real).raised(T)
        if function in (real, imaginary) and rate in jets_in(side):
            return 0, (-1 if function == real else 1) * sign_of(rate)
    # The energy grows with the square of the highest derivative in space, as in ∫ u_x²/2 − u³ for KdV.
    mixed = Jet(function).raised(T).raised(X)
    for jet in reversed(own):
        if jet.orders[T] == 0 and not any(order % 2 for order in jet.orders):
            return int(mixed not in own), -((-1) ** (jet.order // 2)) * sign_of(jet)
    return (0, sign_of(mixed)) if mixed in own else (2, 1)


def _mixed(row: list[Expr], sides: list[Expr]) -> Expr:
    return Add(*(entry * side for entry, side in zip(row, sides)))


def _normalised(vector: Row, system: System) -> tuple[int, Matrix]:
    """The first equation in it keeps the size that it was typed with. δ𝓛/δconj(ψ) is half of δ𝓛/δp + i δ𝓛/δq.

    In a real system a potential's equation does, as Ampère's law is δ𝓛/δA.
    """
    n = len(system.functions)
    first = min(vector, key=lambda k: (bool(system.partners) or system.functions[k // n] not in system.origins, k))
    size = 1 if system.functions[first // n] in system.real_functions() else 2
    matrix = [[tidy(size * vector.get(a * n + j, S.Zero) / vector[first]) for j in range(n)] for a in range(n)]
    sides = (reduced(_mixed(row, system.equations)) for row in matrix)
    evidence = [physical_sign(side, function, system.partners) for side, function in zip(sides, system.functions)]
    rank, sign = min(evidence, key=lambda each: each[0])
    return rank, [[sign * entry for entry in row] for row in matrix]


def _rank(matrix: Matrix) -> int:
    return len(Echelon(dict(enumerate(row)) for row in matrix).rows)


def _invertible(rows: list[Row], system: System) -> Matrix | None:
    """Equations that are not coupled have a solution each, and linear ones may have more, which are unphysical."""
    n = len(system.functions)
    solutions = [_normalised(each, system) for each in Echelon(sorted(rows, key=len)).null_space(n * n)]
    matrix = [[S.Zero] * n for _ in range(n)]
    for _, solution in sorted(solutions, key=lambda each: (each[0], _rank(each[1]))):
        larger = [[a + b for a, b in zip(*pair)] for pair in zip(matrix, solution)]
        if all(is_constant(entry) for row in solution for entry in row) and _rank(larger) > _rank(matrix):
            matrix = larger
    return matrix if _rank(matrix) == n else None


def variational_mixture(system: System) -> tuple[System, Matrix] | None:
    """The system with δ𝓛/δu for the equation of each function u, and M."""
    conditions = _conditions(system)
    polynomial = [row for key, row in conditions.items() if powers(key[3]) is not None]
    matrix = _invertible(list(conditions.values()), system)
    if matrix is None and len(polynomial) < len(conditions):
        # Other monomials need not be independent: u/(1 + u) and 1/(1 + u) add up to 1. So the sums are tested whole.
        others = {key[:3] for key in conditions if powers(key[3]) is None}
        matrix = _invertible([row for key, row in conditions.items() if key[:3] not in others], system)
        entries = [entry for row in matrix or [] for entry in row]
        sums = dict.fromkeys(others, S.Zero)
        for key, row in conditions.items() if matrix else ():
            if key[:3] in others:
                sums[key[:3]] += key[3] * Add(*(entries[k] * value for k, value in row.items()))
        matrix = matrix if all(map(is_zero, sums.values())) else None
    back = matrix and inverse(matrix)
    if not matrix or not back:
        return None
    equations = [reduced(_mixed(row, system.equations)) for row in matrix]
    return system.with_equations(equations, lambda sides: [_mixed(row, sides) for row in back or []]), matrix
