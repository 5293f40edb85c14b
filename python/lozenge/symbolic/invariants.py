"""The densities of the conserved quantities, by Noether's theorem for 𝓛 = Σ left · ∂(field) − S."""

from sympy import Add, Expr, S

from .form import Pair
from .jets import LETTERS, Jet, T, X, along, chain_rule, jet_of, jets_in, order_in_time, partial
from .linear import Echelon, Row
from .naming import FieldValues, Names
from .samples import usual_sign
from .search import Solution
from .terms import collect, powers, tidied, tidy, varying_factor


def _momentum_of(pair: Pair, axis: int, solution: Solution, values: FieldValues) -> Expr | None:
    """−left · ∂(field), or its equal by parts. For the parts of a complex function it is the mean of the two."""
    left = pair.left.xreplace({field.symbol: meaning for field, meaning in solution.meanings.items()})
    direct = values.of(-pair.left * pair.field.raised(axis).symbol)
    has_gauge = pair.field.order == 0 and pair.field.function.endswith(":potential")
    by_parts = None if pair.defines or has_gauge else values.of(pair.field.symbol * along(left, axis))
    functions = {pair.field.function, *(jet.function for jet in jets_in(left))}
    if direct is not None and by_parts is not None and solution.system.are_partners(functions):
        return (direct + by_parts) / 2
    return direct if direct is not None else by_parts


def _momentum_sign(solution: Solution) -> int:
    """Where waves go one way, the momentum is ∫ u²/2 by custom, whichever way that is."""
    pairs = [pair for pair in solution.form.pairs if pair.axis == T]
    if any(pair.defines for pair in pairs) or solution.system.partners:
        return 1
    factors = (partial(pair.left, pair.field.raised(X).symbol) for pair in pairs if pair.field.order == 0)
    return next((-usual_sign(factor) for factor in factors if factor != 0), 1)


def _turned(expression: Expr, partners: tuple[str, str]) -> Expr:
    """The change under δψ = iψ."""
    real, imaginary = partners

    def slope(part: Expr) -> Expr:
        jet = jet_of(part)
        if jet is None or jet.function not in partners:
            return S.Zero
        return -Jet(imaginary, jet.orders).symbol if jet.function == real else Jet(real, jet.orders).symbol

    return chain_rule(expression, slope)


def _phase_symmetries(solution: Solution) -> list[Row]:
    """The rates at which the phases can turn together, so that each δ𝓛/δconj(ψ) turns with its ψ."""
    system = solution.system
    sides = dict(zip(system.functions, system.equations))
    rows: dict[tuple[str, Expr | None], Row] = {}
    for k, (real, imaginary) in enumerate(system.partners):
        for function, side in sides.items():
            expected = {real: -sides[imaginary], imaginary: sides[real]}.get(function, S.Zero)
            for monomial, coefficient in collect(_turned(side, (real, imaginary)) - expected).items():
                is_polynomial = powers(monomial) is not None  # The others are not independent, and share a row.
                row = rows.setdefault((function, monomial if is_polynomial else None), {})
                row[k] = row.get(k, S.Zero) + coefficient * (1 if is_polynomial else monomial)
    found = Echelon(rows.values()).null_space(len(system.partners))
    scaled = [{k: tidy(rate / each[min(each)]) for k, rate in sorted(each.items())} for each in found]
    return [each for each in scaled if all(rate.is_Rational for rate in each.values())]


def _charge(rates: Row, solution: Solution, values: FieldValues) -> Expr | None:
    """Σ left · δ(field). A term such as q p_t is invariant only as (q p_t − p q_t)/2."""
    partners = solution.system.partners

    def change(expression: Expr) -> Expr:
        return Add(*(rate * _turned(expression, partners[k]) for k, rate in rates.items()))

    density = S.Zero
    for pair in (each for each in solution.form.pairs if each.axis == T):
        direct = pair.left * change(pair.field.symbol)
        density += direct if pair.defines else (direct - pair.field.symbol * change(pair.left)) / 2
    return values.of(density)


def _phase_invariants(solution: Solution, values: FieldValues, names: Names) -> list[tuple[str, str, Expr]]:
    """The kind, the unknown and the density of each. That of an equation of first order in t starts with +|ψ|²."""
    system, found = solution.system, []
    for rates in _phase_symmetries(solution):
        density, real = _charge(rates, solution, values), system.partners[min(rates)][0]
        if density is None or density == 0:
            continue
        is_first_order = order_in_time(system.equations, real) == 1
        factor = collect(density).get(Jet(real).symbol ** 2)
        if is_first_order and factor is not None:
            density = tidied(density * varying_factor(factor) / factor)
        is_dispersive = any(
            jet.function == real and jet.order > 1 for each in system.equations for jet in jets_in(each)
        )
        kind = "mass" if is_first_order and is_dispersive else "charge"
        found.append((kind, names.parts[real.partition(":")[0]][0], density))
    return found


def _potential_invariants(solution: Solution, values: FieldValues) -> list[tuple[str, str, Expr]]:
    system, found = solution.system, []
    for function, origin in system.origins.items():
        slope = Jet(function).raised(X) if origin.kind == "potential" else Jet(origin.unknown)
        is_conserved = origin.kind == "inverse_laplacian" or (origin.kind == "potential" and not system.space.power)
        if is_conserved and (density := values.of(slope.symbol)) is not None:
            found.append(("mass", origin.unknown, density))
    # The depth of shallow water is conjugate to the potential of its velocity.
    for pair in (each for each in solution.form.pairs if each.axis == T and each.field.function in system.origins):
        conjugate = jets_in(pair.left)[0]
        is_typed = conjugate.order == 0 and conjugate.function in system.typed
        if is_typed and system.origins[pair.field.function].kind == "potential":
            found.append(("mass", conjugate.function, conjugate.symbol))
    return found


def invariants(solution: Solution, values: FieldValues, names: Names) -> dict[str, Expr]:
    """The energy or a momentum is left out if it is no function of the fields. The engine then takes their slopes."""
    pairs, space, found = solution.form.pairs, solution.system.space, {}
    gradients = Add(*(pair.left * pair.field.raised(pair.axis).symbol for pair in pairs if pair.axis != T))
    found["energy"] = values.of(solution.form.S - gradients)
    for axis in range(X, X + space.dimensions) if not space.power else ():
        parts = [_momentum_of(pair, axis, solution, values) for pair in pairs if pair.axis == T]
        name = "momentum" if axis == X else f"momentum_{LETTERS[axis]}"
        found[name] = None if None in parts else tidied(_momentum_sign(solution) * Add(*parts))
    phases = _phase_invariants(solution, values, names)
    others = phases + _potential_invariants(solution, values)
    kinds = [kind for kind, _, _ in others]
    for k, (kind, unknown, density) in enumerate(others):
        is_plain = kinds.count(kind) == 1 and kind not in names.parts and (k < len(phases) or len(names.parts) == 1)
        found[kind if is_plain else f"{kind}_{unknown}"] = density
    if len(phases) == len(others) > 1 and len(set(kinds)) == 1 and len(phases) == len(solution.system.partners):
        found[kinds[0]] = Add(*(density for _, _, density in phases))
    return {name: density for name, density in found.items() if density is not None and name not in names.parts}
