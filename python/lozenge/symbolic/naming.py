"""The names of fields and jets, as the user would write them, and which jets are functions of the fields."""

from itertools import count, product

from sympy import Expr, S, Symbol

from .jets import COORDINATES, LETTERS, Jet, Orders, T, X, derivative, jet_of, jets_in, partial, with_derivative
from .search import Solution
from .terms import reduced, tidied
from .vocabulary import Vocabulary


class Names:
    def __init__(self, solution: Solution, vocabulary: Vocabulary) -> None:
        self.solution = solution
        self.vocabulary = vocabulary
        # Each real function's unknown, and its ending: "", "_re" or "_im".
        self.parts = {
            part: (each, part[len(each) :]) for each in vocabulary.unknowns for part in vocabulary.parts(each)
        }
        self.given: dict[Jet, str] = {}

    def _as_typed(self, jet: Jet) -> Jet:
        """With u = U_x, the jet U_xx is u_x."""
        for function, value in self.solution.system.typed.items():
            own = jet_of(value)
            if own and own.function == jet.function and all(a >= b for a, b in zip(jet.orders, own.orders)):
                return Jet(function, tuple(a - b for a, b in zip(jet.orders, own.orders)))
        return jet

    def stem_and_ending(self, jet: Jet) -> tuple[str, str]:
        if pair := self.solution.form.multiplied.get(jet):
            stem, ending = self.stem_and_ending(pair.field)
            role = "momentum" if pair.axis == T else "flux" if pair.axis == X else f"{LETTERS[pair.axis]}flux"
            return f"{stem.removesuffix('_potential') if pair.axis != T else stem}_{role}", ending
        jet = self._as_typed(jet)
        function, _, role = jet.function.partition(":")
        unknown, ending = self.parts[function]
        return with_derivative(f"{unknown}_{role}" if role else unknown, jet.orders), ending

    def of(self, jet: Jet) -> str:
        """A name that a constant or another field has gains a number."""
        if jet not in self.given:
            name = "".join(self.stem_and_ending(jet))
            is_typed = self._as_typed(jet).function in self.parts
            others = {each for other, each in self.given.items() if self._as_typed(other) != self._as_typed(jet)}
            taken = {
                *self.vocabulary.constants,
                *self.vocabulary.definitions,
                *others,
                *(() if is_typed else self.parts),
            }
            self.given[jet] = next(each for k in count(1) if (each := name + (str(k) if k > 1 else "")) not in taken)
        return self.given[jet]

    def of_symbol(self, symbol: Symbol) -> str:
        if jet := jet_of(symbol):
            return self.of(jet)
        return LETTERS[COORDINATES.index(symbol)] if symbol in COORDINATES else str(symbol.name)

    def place_of(self, field: Jet) -> tuple[bool, bool, int, bool, int, Orders]:
        """For the order of the fields: the functions, and then their derivatives with those in time first."""
        form = self.solution.form
        pair = form.multiplied.get(field)
        jet = pair.field.raised(pair.axis) if pair else field
        negated = tuple(-order for order in jet.orders)
        return (
            jet.order > 0,
            any(jet.orders[X:]),
            jet.order,
            pair is not None,
            form.functions.index(jet.function),
            negated,
        )


class FieldValues:
    """Writes expressions in jets as functions of the fields, where they are."""

    def __init__(self, solution: Solution) -> None:
        form = solution.form
        self.solution = solution
        self.known = {field: field.symbol for field in form.fields if field not in form.multiplied} | form.solved
        pending = [field for field in form.fields if field in form.multiplied]
        for field in pending * 2:  # One may need another that comes later.
            meaning = solution.meanings[field]
            missing = [jet for jet in jets_in(meaning) if jet not in self.known]
            factor = partial(meaning, missing[0].symbol) if len(missing) == 1 else S.Zero
            if factor != 0 and not jets_in(factor):
                rest = self.of(meaning.xreplace({missing[0].symbol: S.Zero}))
                self.known[missing[0]] = tidied((field.symbol - rest) / factor)

    def of(self, expression: Expr) -> Expr | None:
        """The expression may name multipliers too."""
        expression = reduced(expression)
        jets = [jet for jet in jets_in(expression) if jet not in self.solution.form.multiplied]
        if any(jet not in self.known for jet in jets):
            return None
        return tidied(expression.xreplace({jet.symbol: self.known[jet] for jet in jets}))

    def typed_jets(self, dimensions: int) -> dict[Jet, Expr]:
        """Each typed function, and each of its derivatives, that is a function of the fields."""
        highest = max(jet.order for jet in self.known)
        limits = [highest + 1 if axis <= dimensions else 1 for axis in range(len(LETTERS))]
        every_orders = sorted((each for each in product(*map(range, limits)) if sum(each) <= highest), key=sum)
        found = {}
        for (function, value), orders in product(self.solution.system.typed.items(), every_orders):
            if (in_fields := self.of(derivative(value, orders))) is not None:
                found[Jet(function, orders)] = in_fields
        return found
