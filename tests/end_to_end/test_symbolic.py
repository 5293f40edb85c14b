"""The derivation of K, L and S by itself, against SymPy's own calculus of variations."""

import importlib.util
import random
import sys

import numpy as np
import pytest
import sympy
from conftest import SOURCE_DIR
from sympy.calculus.euler import euler_equations
from sympy.core.function import AppliedUndef

pytestmark = pytest.mark.long
t, x, y = COORDINATES = sympy.symbols("t x y")


@pytest.fixture(scope="module")
def answer():
    """The package is loaded as the program loads it, without the rest of `lozenge`."""
    spec = importlib.util.spec_from_file_location("symbolic", SOURCE_DIR / "python/lozenge/symbolic/__init__.py")
    sys.modules["symbolic"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["symbolic"])
    entry = importlib.import_module("symbolic.program").answer
    return lambda *equations, **request: entry(({"equation": list(equations)} if equations else {}) | request)


def typed(expression):
    names = {
        each: sympy.Symbol(f"{each.expr.func}_" + "".join(str(v) * n for v, n in each.variable_count))
        for each in expression.atoms(sympy.Derivative)
    }
    plain = expression.xreplace(names)
    return str(plain.xreplace({each: sympy.Symbol(str(each.func)) for each in plain.atoms(AppliedUndef)}))


def parsed(text, functions):
    """A formula in which u_xt is that derivative."""
    names = {}
    for symbol in sympy.sympify(text.replace("^", "**")).free_symbols:
        stem, _, letters = symbol.name.partition("_")
        if stem in functions:
            names[symbol] = sympy.diff(functions[stem], *sympy.symbols(list(letters))) if letters else functions[stem]
    return sympy.sympify(text.replace("^", "**")).xreplace(names)


def random_lagrangian(generator, functions, axes):
    def factor():
        u = generator.choice(functions)
        orders = generator.choice([[], [], [x], [t], [generator.choice(axes)] * 2, [x, axes[-1]]])
        return u.diff(*orders) if orders else generator.choice([u, u, sympy.sin(u), sympy.exp(u)])

    def coefficient():
        number = sympy.Rational(generator.choice([-3, -1, 1, 2]), generator.choice([1, 2, 5]))
        return number * generator.choice([1, 1, 1, sympy.Symbol("c"), 2 + sympy.cos(x), 1 + t**2])

    free = sum(u.diff(t) ** 2 - u.diff(x) ** 2 for u in functions) / 2
    return free + sum(coefficient() * sympy.prod(factor() for _ in range(generator.randint(1, 3))) for _ in range(3))


def residuals(derivation, functions):
    """K z_t + Σ L_a ∂z/∂x_a − ∇S, with each field's meaning put in."""
    fields = [sympy.Symbol(name) for name in derivation["fields"]]
    z = sympy.Matrix([parsed(meaning, functions) for meaning in derivation["meanings"]])
    potential = sympy.sympify(derivation["S"].replace("^", "**"))
    rows = -sympy.Matrix([potential.diff(field) for field in fields]).xreplace(dict(zip(fields, z)))
    for coordinate, matrix in zip(COORDINATES, [derivation["K"], *derivation["L"]]):
        matrix = sympy.Matrix([[sympy.sympify(entry.replace("^", "**")) for entry in row] for row in matrix])
        assert sympy.expand(matrix + matrix.T).is_zero_matrix
        rows += matrix * z.diff(coordinate)
    return dict(zip(derivation["fields"], rows))


def values_at_points(expressions, generator, count):
    """A row for each point, at which every derivative has a value of its own."""
    jets = sorted(
        set().union(*(each.atoms(sympy.Derivative, AppliedUndef, sympy.Symbol) for each in expressions)), key=str
    )
    points = ({jet: sympy.Float(generator.uniform(-1, 1), 30) for jet in jets} for _ in range(count))
    return np.array([[float(each.xreplace(point)) for each in expressions] for point in points])


@pytest.mark.parametrize("seed", range(30))
def test_the_equations_of_a_random_lagrangian_have_a_form(answer, seed):
    generator = random.Random(seed)
    coordinates = COORDINATES[: generator.choice([2, 2, 3])]
    functions = {name: sympy.Function(name)(*coordinates) for name in "uv"[: generator.choice([1, 2])]}
    lagrangian = random_lagrangian(generator, list(functions.values()), coordinates[1:])
    sides = [each.lhs for each in euler_equations(lagrangian, functions.values(), coordinates)]
    mixed = [-3 * sides[0]] if len(sides) == 1 else [sides[1], sides[0] - 2 * sides[1]]
    reply = answer(*(typed(side) + " = 0" for side in mixed), dimensions=len(coordinates) - 1)
    assert "derivation" in reply, (lagrangian, reply)

    rows = residuals(reply["derivation"], functions)
    own = [rows.pop(name) for name in functions]
    assert abs(values_at_points(list(rows.values()), generator, 1)).max() < 1e-12
    # The rows of the functions are a constant mixture of the equations, so they add nothing to the rank.
    samples = values_at_points([*own, *sides], generator, len(sides) + 2)
    samples /= abs(samples).max(axis=1, keepdims=True)
    assert [np.linalg.matrix_rank(part, 1e-10) for part in (samples, samples[:, : len(own)])] == [len(sides)] * 2


@pytest.mark.parametrize(
    ("equations", "faults"),
    [
        (["u_t + u*u_x = 0.1*u_xx"], ["0.1*u_xx"]),
        (["u_t - nu*u_xx + u*u_x + u_xxx = 0"], ["nu*u_xx"]),
        (["u_t + u*u_x + u_xx + u_xxxx = 0"], ["u_xx", "u_xxxx"]),
        (["u_tt + u_t^3 = u_xx - sin(u)"], ["u_t^3"]),
        (["u_tt = u_xx + 0.01*u_xxt - sin(u)"], ["0.01*u_xxt"]),
        (["u_t + u_x + u*u_x - u_xxt + 0.1*u = 0"], ["0.1*u"]),
        (["i*A_t + A_xx + abs(A)^2*A + i*abs(A)^4*A = 0"], ["i*abs(A)^4*A"]),
        (["a_tt = a_xx - a*b^2", "b_tt = b_xx"], ["a*b^2"]),
        # Near x = 0 this coefficient is 1e-868, and in these units the next is 1e-40.
        (["u_t + u*u_x + u_xxx = (1 + tanh(x - 1000))*u_xx"], ["(1 + tanh(x - 1000))*u_xx"]),
        (["u_t + u*u_x + u_xxx = 1e-40*u_xx"], ["1e-40*u_xx"]),
    ],
)
def test_an_equation_with_no_form_is_refused_with_the_terms_at_fault(answer, equations, faults):
    assert " and ".join(f'"{term}"' for term in faults) + ", and finds one without" in answer(*equations)["refused"]


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        (["u_tt = u_xx - m*u"], 'unknown name "m"'),
        (["u_tt = u_xx + u_yy"], "Give the mesh a further axis"),
        (["u_tt = u_rr"], "Derivatives are along t, x"),
        (["u_tt = v_xx"], "1 equation for 2 unknowns (u, v)"),
        (["u_tt = u_xx", "u_t = u_x"], "2 equations for 1 unknown"),
        (["u_tt - u_xx"], 'no "="'),
        (["u_tt = u_xx = 0"], 'unexpected "="'),
        (["u_t + 6u*u_x = 0"], "an operator is missing"),
        (["u_tt = u_xx - |u|"], "abs(a)"),
        (["u_tt = u(x)"], "is not a function"),
        (["u_tt = __import__('os').getcwd()"], "unexpected character"),
        (["u_tt = eval(u_xx)"], 'unknown function "eval"'),
        (["u_xx = u"], "nothing evolves"),
        (["u_t - u_t = 0"], "no unknown is left"),
        (["x = t"], "no unknown"),
        (["u_tt = u_xx/0"], "no finite value"),
        (["u_tt = u_xx + sqrt(-1)*u"], "no finite value"),
        (["u_tt = sign(u)_xx"], "a step in an unknown"),
        (["u_tt = u_xx + abs(x)_x*u"], "has a jump or a corner"),
        (["u_tt = u_xx - exp(sin(u))"], "no closed form"),
        (["i*psi_t + psi_xx = V*psi", "V_xx = psi"], '"complex"'),
        (["energy_tt = energy_xx"], 'cannot be called "energy"'),
        (["u_t = u_" + "x" * 13], "order 13"),
        (["u_t = ((((u_xxxx)_xxxx)_xxxx)_xxxx)"], "order 16"),
        (["u_tt = u_xx + 9^9^9"], "too high a power"),
        (["u_tt = (1 + u + u_x + u_xx + u_t + u_xt)^40"], "2000 terms"),
        (["u_tt = " + "(" * 50 + "u" + ")" * 50], "nested more than"),
        (["u_tt = u_xx" + " + u" * 1000], "characters"),
        ([f"u{k}_tt = u{k}_xx" for k in range(13)], "12 unknowns"),
    ],
)
def test_bad_input_is_refused_with_its_cause(answer, equations, cause):
    assert cause in answer(*equations, dimensions=1, constants={})["refused"]


def test_a_form_that_needs_special_values_asks_for_them(answer):
    equation = "u_t + u_xxxxx + a*u_x*u_xx + b*u*u_xxx = 0"
    assert answer(equation, constants={"a": None, "b": None})["values_may_help"] == ["a", "b"]
    assert answer(equation, constants={"a": 20, "b": 10})["derivation"]["fixed"] == {"a": 20, "b": 10}
    assert "no multisymplectic form" in answer(equation, constants={"a": 25, "b": 10})["refused"]


def test_with_no_job_a_laplacian_takes_the_axes_that_the_text_names(answer):
    derivation = answer("i*psi_t + laplacian(psi) = (x^2 + y^2)*psi")["derivation"]
    assert (derivation["dimensions"], derivation["constants"]) == (2, [])


def test_a_constant_keeps_its_meaning_whatever_its_name(answer):
    constants = dict.fromkeys(["i", "y", "k_x", "u_flux"])
    derivation = answer("u_t + i*y*u*u_x + k_x*u_flux*u_xxx = 0", dimensions=1, constants=constants)["derivation"]
    assert derivation["unknowns"] == [{"name": "u", "order": 1, "complex": False}]
    assert not constants.keys() & derivation["fields"]


@pytest.mark.parametrize("side", ["u_tt - u_xx + u^3", "u_t + u*u_x + u_xxx", "i*u_t + u_xx + abs(u)^2*u"])
def test_the_sign_of_an_equation_does_not_change_its_invariants(answer, side):
    plain, negated = (answer(text)["derivation"]["invariants"] for text in (f"{side} = 0", f"0 = {side}"))
    assert plain == negated


@pytest.mark.parametrize("order", [1, -1])
def test_maxwells_energy_is_the_physical_one_in_either_order(answer, order):
    derivation = answer(*["eps*E_t + H_x = 0", "mu*H_t + E_x = 0"][::order])["derivation"]
    names = {name: sympy.Symbol(name) for name in "EH"}
    derived = {name: sympy.sympify(text, names) for name, text in derivation["derived"].items()}
    physical = sympy.sympify("(eps*E^2 + mu*H^2)/2", names).subs({names[n]: derived.get(n, names[n]) for n in "EH"})
    assert sympy.expand(sympy.sympify(derivation["invariants"]["energy"], names) - physical) == 0


@pytest.mark.parametrize("geometry", ["polar", "spherical"])
def test_a_radial_laplacian_gives_the_form_of_a_line_with_a_flux(answer, geometry):
    plain = answer("u_tt = u_xx - sin(u)")["derivation"]
    power = {"polar": 1, "spherical": 2}[geometry]
    typed_ways = [{"equation": [f"u_tt = {each} - sin(u)"]} for each in ("laplacian(u)", f"u_xx + {power}*u_x/x")]
    for request in [*typed_ways, {"lagrangian": "(u_t^2 - u_x^2)/2 + cos(u)"}]:
        radial = answer(**request, geometry=geometry)["derivation"]
        assert [radial[key] for key in "KLS"] == [plain[key] for key in "KLS"]
        assert (radial["fluxes"], list(radial["invariants"])) == (["u_x"], ["energy"])
    assert "Write laplacian(u)" in answer("u_tt = u_xx", geometry=geometry)["refused"]
    spinor = "a_t + b_x + 2*b/x = -i*a", "b_t + a_x = i*b"
    assert "For a spinor" in answer(*spinor, geometry="spherical")["refused"]


def test_definitions_stay_opaque_and_follow_the_chain_rule(answer):
    definitions = {"c": {"varies": "x", "rough": True}, "V": {"varies": "xt"}, "W": {"varies": "x"}}
    request = {"constants": {}, "definitions": definitions, "dimensions": 1}
    equation = "u_tt = (c*u_x)_x - W_x(2*u) + V(3*x)_x + besselj(0, x)_x + V_t"
    potential = answer(equation, **request)["derivation"]["S"]
    expected = "u_t^2/2 - u_flux^2/(2*c) + W(2*u)/2 - (3*V_x(3*x) - besselj(1, x) + V_t)*u"
    assert sympy.expand(sympy.sympify(f"{potential} - ({expected})")) == 0
    assert "has a jump or a corner" in answer("u_tt = u_xx + c_x*u", **request)["refused"]


def test_a_phase_symmetry_of_two_fields_gives_their_joint_charge(answer):
    """The Manley–Rowe relation of second-harmonic generation."""
    invariants = answer("i*a_t + a_xx + conj(a)*b = 0", "i*b_t + b_xx + a^2/2 = b")["derivation"]["invariants"]
    assert sympy.sympify(invariants["mass"]) == sympy.sympify("a_re^2 + a_im^2 + 2*b_re^2 + 2*b_im^2")
    assert set(invariants) == {"energy", "momentum", "mass"}
