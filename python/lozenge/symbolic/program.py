"""The answer to a request of the engine's. It sets a timer of the process, so it is run in one of its own."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from sympy import Expr

from . import blame, limits
from .antiderivative import NoClosedForm
from .description import Description, Json
from .jets import COORDINATES, LETTERS, Jet, is_constant, jet_of, jets_in, order_in_time, symbols_in, with_derivative
from .limits import OutOfTime, Refusal
from .opaque import Definition
from .reading import Reading, Term, read, require_evolution
from .search import Solution, euler_lagrange, of_lagrangian, solution_of, variational_systems
from .system import System, without_definitions
from .vocabulary import Setting
from .writing import Writer

FORMAT = 1
_SECONDS_TO_BLAME = 5


class _NoForm(Exception):
    pass


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """It counts the processor's time, so that a busy machine refuses nothing that an idle one derives."""

    def interrupt(_signal: int, _frame: FrameType | None) -> None:
        raise OutOfTime

    previous = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def _system(reading: Reading, equations: list[Expr]) -> System:
    typed = {each: Jet(each).symbol for each in reading.functions}
    return System(reading.vocabulary.space, reading.functions, equations, reading.partners, typed)


def _holds_on_any_ring(system: System) -> bool:
    """Not if a weight must be periodic, or a potential must not rise because the equations hold its value."""
    potentials = {Jet(name) for name, origin in system.origins.items() if origin.kind == "potential"}
    return not system.weights and potentials.isdisjoint(jet for each in system.equations for jet in jets_in(each))


def _best_solution(reading: Reading, terms: list[Term]) -> tuple[Solution, System]:
    """Also returns the system that it was sought for. Raises `_NoForm` or `NoClosedForm`."""
    typed = reading.equations(terms)
    system = without_definitions(_system(reading, typed))
    failure: Exception = _NoForm()
    first = None
    for found in variational_systems(system):
        is_sound = _holds_on_any_ring(found.system)
        try:
            solution = solution_of(found, typed) if is_sound or first is None else None
        except NoClosedForm as error:
            solution, failure = None, error
        # Only a choice among potentials can do better.
        if solution and (is_sound or not found.system.origins):
            return solution, system
        first = first or solution
    if first is None:
        raise failure
    return first, system


def _describe(reading: Reading, is_lagrangian: bool) -> Json:
    typed = reading.equations(reading.terms)
    if is_lagrangian:
        lagrangian = reading.vocabulary.space.weight * typed[0]
        typed = euler_lagrange(lagrangian, reading.functions)
        require_evolution(typed, reading.functions)
        for function in (name for name, equation in zip(reading.functions, typed) if not jets_in(equation)):
            raise Refusal(f"it gives no equation for {function}, whose terms are a total derivative.")
        system = _system(reading, typed)
        found, lagrangian = of_lagrangian(lagrangian, system)
        solution = solution_of(found, typed, lagrangian)
        if solution is None:
            raise Refusal("its form does not give its Euler-Lagrange equations back. Write it in other variables.")
    else:
        require_evolution(typed, reading.functions)
        solution, system = _best_solution(reading, reading.terms)
    orders = {function: order_in_time(system.equations, function) for function in reading.functions}
    return Description(solution, reading.vocabulary, typed, orders).json()


def _blame(reading: Reading) -> Refusal:
    def has_form(terms: list[Term]) -> bool:
        try:
            _best_solution(reading, terms)
        except (_NoForm, NoClosedForm):
            return False
        return True

    try:
        with _time_limit(_SECONDS_TO_BLAME):
            return blame.refusal(blame.terms_at_fault(reading.terms, has_form), reading.vocabulary.space.power > 0)
    except OutOfTime:
        return Refusal(blame.NO_FORM)


def _no_closed_form(integrand: Expr) -> Refusal:
    def name_of(symbol: Expr) -> str:
        name = symbol.name.rstrip("'")  # A variable of integration may stand for an inner part.
        if jet := jet_of(type(symbol)(name)):
            return with_derivative(jet.function.replace(":", "_"), jet.orders)
        return LETTERS[COORDINATES.index(symbol)] if symbol in COORDINATES else str(name)

    text = Writer(name_of, is_for_people=True).text(integrand)
    return Refusal(f'its Lagrangian needs an integral like that of "{text}", and Lozenge finds no closed form for it.')


def _setting(request: Json) -> Setting:
    return Setting(
        is_lagrangian="lagrangian" in request,
        dimensions=request.get("dimensions"),
        power={"polar": 1, "spherical": 2}.get(request.get("geometry", ""), 0),
        constants=request.get("constants"),
        definitions={name: Definition(name, **facts) for name, facts in (request.get("definitions") or {}).items()},
        complex=request.get("complex"),
    )


def _derive(request: Json) -> Json:
    setting = _setting(request)
    is_lagrangian = setting.is_lagrangian
    texts = [request["lagrangian"]] if is_lagrangian else request["equation"]
    try:
        with _time_limit(limits.SECONDS):
            reading = read(texts, setting)
            typed = {"typed_lagrangian": texts[0]} if is_lagrangian else {"equation": texts}
            return {"derivation": {"format": FORMAT, **typed, **_describe(reading, is_lagrangian)}}
    except OutOfTime:
        limit = f"the derivation did not end within its limit of {limits.SECONDS} s."
        raise Refusal(limit + " Give the Lagrangian, or K, L and S to the plugin formula.") from None
    except NoClosedForm as error:
        raise _no_closed_form(error.integrand) from None
    except _NoForm:
        used = (symbol for each in reading.equations(reading.terms) for symbol in symbols_in(each))
        symbolic = sorted({symbol.name for symbol in used if is_constant(symbol)})
        if setting.constants is not None and symbolic:
            return {"refused": blame.NO_FORM, "equation": None, "values_may_help": symbolic}
        raise _blame(reading) from None


def answer(request: Json) -> Json:
    """A request has "equation", a list of texts, or else "lagrangian"; and perhaps "complex", "dimensions",
    "geometry", "definitions" and "constants". A constant whose value is null stays a symbol. The answer has
    "derivation", or else "refused", the index of the "equation" at fault, and the constants whose "values_may_help"."""
    try:
        return _derive(request)
    except Refusal as refusal:
        return {"refused": str(refusal), "equation": refusal.equation, "values_may_help": []}
