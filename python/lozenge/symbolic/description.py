"""A solution as the JSON from which the engine makes its model."""

from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr, Mul

from . import limits
from .display import Sheet, as_latex, as_text
from .invariants import invariants
from .jets import Jet, T, is_constant, jets_in, symbols_in, with_derivative
from .naming import FieldValues, Names
from .search import Solution, job_damping
from .start import start_steps
from .terms import tidy
from .vocabulary import Vocabulary
from .writing import Writer, grouped

Json = dict[str, Any]


def _constant_factors(expression: Expr) -> list[Expr]:
    """Those above and below the line that hold a constant, and nothing else."""
    plain = expression.xreplace({jet.symbol: sympy.S.One for jet in jets_in(expression)})
    factors = Mul.make_args(sympy.factor_terms(tidy(plain)))
    bases = (each.base if each.is_Pow and each.exp.is_Rational else each for each in factors)
    return [base for base in bases if is_constant(base) and symbols_in(base)]


def _divisors_in(expression: Expr) -> list[Expr]:
    return [each.base for each in expression.atoms(sympy.Pow) if each.exp.is_negative and not jets_in(each.base)]


class Description:
    """`orders` tells how many initial data each typed real function takes."""

    def __init__(self, solution: Solution, vocabulary: Vocabulary, typed: list[Expr], orders: dict[str, int]) -> None:
        if len(solution.form.fields) > limits.FIELDS:
            raise limits.Refusal(f"its form has {len(solution.form.fields)} fields, and the limit is {limits.FIELDS}.")
        self.names = Names(solution, vocabulary)
        self.form = replace(solution.form, fields=sorted(solution.form.fields, key=self.names.place_of))
        self.solution = replace(solution, form=self.form)
        self.vocabulary, self.typed, self.orders = vocabulary, typed, orders
        self.writer = Writer(self.names.of_symbol)
        self.fields = [self.names.of(field) for field in self.form.fields]
        self.values = FieldValues(self.solution)
        by_name = {self.names.stem_and_ending(field): field for field in self.form.fields}
        self.partners = [
            (by_name[s, "_re"], f) for (s, e), f in by_name.items() if e == "_im" and (s, "_re") in by_name
        ]

    def short(self, expression: Expr) -> Expr:
        return grouped(expression, self.partners)

    def is_writable(self, expression: Expr) -> bool:
        try:
            self.writer.text(expression)
        except limits.Refusal:
            return False
        return True

    def derived(self) -> dict[Jet, Expr]:
        every = self.values.typed_jets(self.vocabulary.dimensions)
        own = {jet: self.short(value) for jet, value in every.items() if self.names.of(jet) not in self.fields}
        return {jet: value for jet, value in own.items() if jet.order == 0 or self.is_writable(value)}

    def fluxes(self) -> list[str]:
        fluxes = self.form.fluxes if self.vocabulary.space.power else []
        for pair in self.form.pairs:
            if pair.field in fluxes or (pair.axis == T and set(jets_in(pair.left)) & set(fluxes)):
                raise limits.Refusal(
                    "in a circle or a sphere, its derivatives in x must come as Laplacians or squares of slopes. "
                    "For a spinor, a drift or a mixed derivative, leave out mesh.geometry and write the terms in 1/x."
                )
        return [self.names.of(each) for each in fluxes]

    def order_of(self, unknown: str) -> int:
        return max(self.orders[part] for part in self.vocabulary.parts(unknown))

    def damped(self) -> list[Json]:
        rows = []
        for unknown in (each for each in self.vocabulary.unknowns if self.order_of(each) > 0):
            rates = [Jet(part).raised(T, self.order_of(unknown) - 1) for part in self.vocabulary.parts(unknown)]
            name = with_derivative(unknown, rates[0].orders)
            for field, factor in job_damping(self.solution, self.typed, rates) or []:
                rows.append({"name": name, "field": self.names.of(field), "factor": factor})
        return rows

    def start(self) -> list[Json]:
        steps: list[Json] = []
        for step in start_steps(self.solution, self.orders, self.names):
            steps.append({"name": self.names.of(step.jet), "kind": step.kind, "of": self.writer.text(step.value)})
            if step.orders:
                steps[-1]["orders"] = list(step.orders)
        return steps

    def complex_names(self, real_names: list[str]) -> list[str]:
        stems = [name.removesuffix("_re") for name in real_names if name.endswith("_re")]
        return [stem for stem in stems if stem + "_im" in real_names and stem + "_re" not in self.vocabulary.unknowns]

    def json(self) -> Json:
        solution, vocabulary, text = self.solution, self.vocabulary, self.writer.text
        derived = self.derived()
        densities = invariants(solution, self.values, self.names)
        data = [Jet(each).raised(T, k) for each in vocabulary.unknowns for k in range(self.order_of(each))]
        sheet = Sheet(
            lagrangian=self.short(solution.lagrangian),
            meanings={field.symbol: self.short(solution.meanings[field]) for field in self.form.fields},
            unknowns={jet.symbol: value for jet, value in derived.items() if jet.order == 0},
            matrices=[self.form.matrix(axis) for axis in range(1 + vocabulary.dimensions)],
            S=self.short(self.form.S),
            damping={field.symbol: rate for field, rate in solution.damping.items()},
            invariants={name: self.short(density) for name, density in densities.items()},
            data=[with_derivative(*datum) for datum in data],
            power=vocabulary.space.power,
            fluxes=self.fluxes(),
        )
        K, *L = ([[text(entry) for entry in row] for row in matrix] for matrix in sheet.matrices)
        divisors = [
            *self.form.divisors,
            *(d for each in (sheet.S, *solution.damping.values()) for d in _divisors_in(each)),
        ]
        used = frozenset[sympy.Symbol]().union(*map(symbols_in, self.typed))
        for_people = Writer(self.names.of_symbol, is_for_people=True)
        return {
            "dimensions": vocabulary.dimensions,
            "constants": sorted(symbol.name for symbol in used if is_constant(symbol)),
            "fixed": {name: value for name, value in vocabulary.constants.items() if value is not None},
            "unknowns": [
                {"name": each, "order": self.order_of(each), "complex": each in vocabulary.complex}
                for each in vocabulary.unknowns
            ],
            "lagrangian": text(sheet.lagrangian),
            "fields": self.fields,
            **({"fluxes": sheet.fluxes} if sheet.power else {}),
            "meanings": [for_people.text(meaning) for meaning in sheet.meanings.values()],
            "K": K,
            "L": L,
            "S": text(sheet.S),
            "derived": {self.names.of(jet): text(value) for jet, value in derived.items()},
            "invariants": {name: text(density) for name, density in sheet.invariants.items()},
            "complex": self.complex_names([*self.fields, *map(self.names.of, derived)]),
            "damping": {text(field): text(rate) for field, rate in sheet.damping.items()},
            "damped": self.damped(),
            "start": self.start(),
            "weights": sorted({text(weight) for weight in solution.system.weights}),
            "nonzero": sorted({text(factor) for each in divisors for factor in _constant_factors(each)}),
            "text": as_text(sheet, for_people),
            "latex": as_latex(sheet, for_people),
        }
