"""From any Lagrangian to 𝓛 = Σ left · ∂(field) − S, in which each `left` is linear with constant coefficients.

While a derivative ∂u stands in any other kind of term, it becomes a field a, and 𝓛 gains p (∂u − a) with a new field p.
That needs no Legendre transform. Where 𝓛 is quadratic in such fields, half of them are then solved for.
"""

from dataclasses import dataclass, field, replace

from sympy import Add, Expr, S, Symbol

from .jets import Jet, T, X, is_constant, jet_of, jets_in, partial, symbols_in
from .linear import inverse
from .terms import collect, powers, tidied, tidy


@dataclass(frozen=True)
class Pair:
    """The term left · ∂field/∂x_axis. It `defines` that derivative if it came from p (∂u − a)."""

    left: Expr
    field: Jet
    axis: int
    defines: bool = False


@dataclass(frozen=True)
class Form:
    """A field is a jet of one of the `functions`, or else a multiplier p, which is written as a function."""

    functions: list[str]
    fields: list[Jet]
    pairs: list[Pair]
    S: Expr
    multiplied: dict[Jet, Pair]  # The term that each multiplier came with.
    solved: dict[Jet, Expr] = field(default_factory=dict)  # The jets that are no longer fields, in those that are.
    divisors: tuple[Expr, ...] = ()  # What must not be 0.

    def matrix(self, axis: int) -> list[list[Expr]]:
        """c z_f ∂z_g is ½ zᵀM ∂z with M_fg = c = −M_gf, up to a total derivative."""
        matrix = [[S.Zero] * len(self.fields) for _ in self.fields]
        for pair in (each for each in self.pairs if each.axis == axis):
            g = self.fields.index(pair.field)
            for jet in jets_in(pair.left):
                f, factor = self.fields.index(jet), partial(pair.left, jet.symbol)
                matrix[f][g] += factor
                matrix[g][f] -= factor
        return [[tidy(entry) for entry in row] for row in matrix]

    @property
    def fluxes(self) -> list[Jet]:
        """The fields that multiply a derivative along x. In a circle or a sphere their own is a divergence."""
        return [each for each in self.fields if any(p.axis == X and each in jets_in(p.left) for p in self.pairs)]

    def with_values(self, values: dict[Symbol, Expr], fields: list[Jet]) -> "Form":
        """For fields that stand under no derivative."""
        pairs = [replace(pair, left=pair.left.xreplace(values)) for pair in self.pairs]
        solved = {jet: value.xreplace(values) for jet, value in self.solved.items()}
        return replace(self, fields=fields, pairs=pairs, S=tidied(self.S.xreplace(values)), solved=solved)


def _axis_towards(jet: Jet, named: set[Jet], axes: list[int]) -> int:
    """Along which to take it as a derivative: of a field that there is already, if possible, and in space."""
    return max(axes, key=lambda axis: (jet.raised(axis, -1) in named, axis))


def _name(jet: Jet, named: set[Jet], parents: dict[Jet, int]) -> None:
    named.add(jet)
    if jet.order > 0 and jet not in parents:
        parents[jet] = _axis_towards(jet, named, jet.axes)
        _name(jet.raised(parents[jet], -1), named, parents)


def _with_multipliers(lagrangian: Expr, functions: list[str], wanted: list[Jet]) -> Form:
    products, rest = [], []
    for monomial, coefficient in collect(lagrangian).items():
        factors = sorted(jets_in(monomial), key=lambda jet: (jet.orders[T], jet.order, jet))
        if list((powers(monomial) or {}).values()) == [1, 1] and is_constant(coefficient) and factors[1].order > 0:
            products.append((factors[0], factors[1], coefficient))
        else:
            rest.append(coefficient * monomial)
    named = {*map(Jet, functions), *wanted, *jets_in(Add(*rest))}
    parents: dict[Jet, int] = {}
    for jet in sorted(named):
        _name(jet, named, parents)
    pairs = []
    for low, high, coefficient in sorted(products, key=lambda each: (each[1].order, *each[:2])):
        if low.order > 0 and {low, high} <= named:
            rest.append(coefficient * low.symbol * high.symbol)
            continue
        axis = T if high.orders[T] > low.orders[T] else _axis_towards(high, named, high.axes)
        for jet in (low, high.raised(axis, -1)):
            _name(jet, named, parents)
        pairs.append(Pair(coefficient * low.symbol, high.raised(axis, -1), axis))
    multiplied = {}
    for k, jet in enumerate(sorted(parents)):
        multiplier = Jet(f":multiplier{k}")
        multiplied[multiplier] = Pair(multiplier.symbol, jet.raised(parents[jet], -1), parents[jet], defines=True)
        rest.append(-multiplier.symbol * jet.symbol)
    divisors = tuple(pair.left for pair in pairs)
    fields = [*sorted(named), *multiplied]
    return Form(functions, fields, [*pairs, *multiplied.values()], -Add(*rest), multiplied, divisors=divisors)


def _coupled_groups(jets: list[Jet], potential: Expr) -> list[list[Jet]]:
    groups: list[list[Jet]] = []
    for jet in jets:
        neighbours = set(jets_in(partial(potential, jet.symbol)))
        joined = [group for group in groups if neighbours.intersection(group)]
        groups = [group for group in groups if group not in joined] + [[*sum(joined, []), jet]]
    return groups


def _solved_for(form: Form, group: list[Jet]) -> Form:
    """Uses ∂S/∂a = p − H a − ℓ = 0 for these fields a, if H holds no field and ℓ is linear.

    With constant coefficients p is replaced, which keeps the field that a physicist knows, unless that would put a
    slope into K. Otherwise a is.
    """
    equations = [tidied(partial(form.S, jet.symbol)) for jet in group]
    if not all(monomial == 1 or jet_of(monomial) for equation in equations for monomial in collect(equation)):
        return form
    reciprocal = inverse([[-partial(equation, jet.symbol) for jet in group] for equation in equations])
    if reciprocal is None:
        return form
    owners = {pair.field.raised(pair.axis): multiplier for multiplier, pair in form.multiplied.items()}
    multipliers = [owners[jet] for jet in group]
    divisors = (*form.divisors, *(1 / tidy(entry).as_numer_denom()[1] for row in reciprocal for entry in row))
    is_uniform = all(m != 1 and is_constant(c) for equation in equations for m, c in collect(equation).items())
    if is_uniform and len({form.multiplied[p].axis == T for p in multipliers}) == 1:
        values = {p.symbol: tidied(p.symbol - equation) for p, equation in zip(multipliers, equations)}
        changed = form.with_values(values, [each for each in form.fields if each not in multipliers])
        return replace(changed, divisors=divisors)
    drives = [equation.xreplace({jet.symbol: S.Zero for jet in group}) for equation in equations]
    solved = {jet: tidied(Add(*(a * b for a, b in zip(row, drives)))) for jet, row in zip(group, reciprocal)}
    values = {jet.symbol: value for jet, value in solved.items()}
    changed = form.with_values(values, [each for each in form.fields if each not in group])
    return replace(changed, solved=changed.solved | solved, divisors=divisors)


def form_of(lagrangian: Expr, functions: list[str], wanted: list[Jet]) -> Form:
    """The jets that are `wanted` will be fields, or functions of them."""
    form = _with_multipliers(lagrangian, functions, wanted)
    touched = {pair.field.symbol for pair in form.pairs}.union(*(symbols_in(pair.left) for pair in form.pairs))
    untouched = [jet for jet in form.fields if jet.order > 0 and jet.symbol not in touched]
    for group in _coupled_groups(untouched, form.S):
        form = _solved_for(form, group)
    return form
