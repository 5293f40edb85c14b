"""The steps from the initial data that a user gives, such as u and u_t, to each field that evolves."""

from dataclasses import dataclass

from sympy import Expr, S

from .jets import NO_ORDERS, Jet, T, X, derivative, jet_of, jets_in, partial, raised
from .limits import Refusal
from .naming import Names
from .search import Solution
from .terms import tidied


@dataclass(frozen=True)
class Step:
    """`kind` is one of those of `StartStep` in framework/plugins/host/notation.hpp."""

    jet: Jet
    kind: str
    value: Expr
    orders: tuple[int, ...] = ()


def _in_time(jet: Jet) -> Jet:
    return Jet(jet.function, raised(NO_ORDERS, T, jet.orders[T]))


class _Start:
    def __init__(self, solution: Solution, orders: dict[str, int], names: Names) -> None:
        self.system = solution.system
        self.orders = orders
        self.names = names
        self.steps: dict[str, Step] = {}
        self.used: set[Jet] = set()

    def is_datum(self, jet: Jet) -> bool:
        return jet.orders[T] < self.orders.get(jet.function, 0)

    def from_definition(self, jet: Jet) -> Expr | None:
        """For a rate that a typed function defines, as E = −A_t."""
        rate = _in_time(jet)
        for function, value in self.system.typed.items():
            factor = partial(value, rate.symbol)
            if rate.order > 0 and factor != 0 and not jets_in(factor) and self.is_datum(Jet(function)):
                rest = self.in_data(value.xreplace({rate.symbol: S.Zero}))
                return derivative((Jet(function).symbol - rest) / factor, (0, *jet.orders[X:]))
        return None

    def jet_in_data(self, jet: Jet) -> Expr:
        """In derivatives of the data, and of the integrals that it adds to the steps."""
        origin = self.system.origins.get(jet.function)
        if origin is None and self.is_datum(jet):
            return jet.symbol
        if (defined := self.from_definition(jet)) is not None:
            return defined
        source = derivative(origin.value, _in_time(jet).orders) if origin else jet.symbol
        if origin is None or not all(map(self.is_datum, jets_in(source))):
            raise Refusal(f"its form would need {self.names.of(jet)} at the start, which no initial data give.")
        across = (0, *jet.orders[X:])
        if origin.kind == "formula":
            return derivative(source, across)
        if origin.kind == "potential" and jet.orders[X] > 0:
            return derivative(source, raised(across, X, -1))
        self.add(Step(_in_time(jet), "integral" if jet.orders[T] > 0 else origin.kind, source))
        return jet.symbol

    def in_data(self, expression: Expr) -> Expr:
        return tidied(expression.xreplace({jet.symbol: self.jet_in_data(jet) for jet in jets_in(expression)}))

    def need(self, jet: Jet) -> None:
        self.used.add(_in_time(jet))
        if jet != _in_time(jet):
            self.steps.setdefault(self.names.of(jet), Step(jet, "derivative", _in_time(jet).symbol, jet.orders[X:]))

    def add(self, step: Step) -> None:
        for jet in jets_in(step.value):
            self.need(jet)
        own = jet_of(step.value)
        if step.kind != "formula" or own is None or self.names.of(own) != self.names.of(step.jet):
            self.steps.setdefault(self.names.of(step.jet), step)


def start_steps(solution: Solution, orders: dict[str, int], names: Names) -> list[Step]:
    """`orders` tells how many data each typed function has."""
    start = _Start(solution, orders, names)
    for field, row in zip(solution.form.fields, solution.form.matrix(T)):
        if any(entry != 0 for entry in row):
            start.add(Step(field, "formula", start.in_data(solution.meanings[field])))
    fields = {names.of(field) for field in solution.form.fields}
    for datum in (Jet(function).raised(T, k) for function, order in orders.items() for k in range(order)):
        if datum not in start.used and names.of(datum) not in fields:
            raise Refusal(f"the equations do not leave {names.of(datum)} free at the start. Write them without it.")
    return list(start.steps.values())
