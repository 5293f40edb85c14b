"""A derivation for people to read, as text and as LaTeX."""

import re
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from .functions import Comparison, If, Opaque, Rough
from .jets import COORDINATES, LETTERS, symbols_in, with_derivative
from .opaque import Defined, Special
from .writing import Writer

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
        "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
    )
)


@dataclass(frozen=True)
class Sheet:
    lagrangian: Expr
    meanings: dict[Symbol, Expr]  # Of the fields, in their order.
    unknowns: dict[Symbol, Expr]  # Those that are no fields, in the fields.
    matrices: list[list[list[Expr]]]  # K, and then each L.
    S: Expr
    damping: dict[Symbol, Expr]
    invariants: dict[str, Expr]
    data: list[str]
    power: int  # That of `Space`.
    fluxes: list[str]


def _matrix_names(sheet: Sheet) -> list[str]:
    return ["K", "L", "L_y", "L_z"][: len(sheet.matrices)]


def _left_side(sheet: Sheet) -> str:
    terms = [f"{name} z_{letter}" for name, letter in zip(_matrix_names(sheet), LETTERS)]
    if sheet.power:
        terms[1] = f"L (z_x + {'2 ' * (sheet.power - 1)}P z/x)"
    return " + ".join(["K (z_t + D z)", *terms[1:]] if sheet.damping else terms)


def as_text(sheet: Sheet, writer: Writer) -> str:
    def table(rows: list[tuple[str, str]]) -> list[str]:
        width = max(len(name) for name, _ in rows)
        return [f"  {name:{width}}  {value}".rstrip() for name, value in rows]

    def equalities(values: dict[Symbol, Expr]) -> list[str]:
        texts = [(writer.text(symbol), writer.text(value)) for symbol, value in values.items()]
        return table([(name, "" if value == name else "= " + value) for name, value in texts])

    lines = ["Lagrangian", "  " + writer.text(sheet.lagrangian), "", f"Fields z of {_left_side(sheet)} = grad S(z)"]
    lines += equalities(sheet.meanings)
    if sheet.power:
        lines += ["", "Fluxes, which P picks", "  " + ", ".join(sheet.fluxes)]
    if sheet.unknowns:
        lines += ["", "Unknowns that follow from them", *equalities(sheet.unknowns)]
    for name, matrix in zip(_matrix_names(sheet), sheet.matrices):
        texts = [[writer.text(entry) for entry in row] for row in matrix]
        widths = [max(map(len, column)) for column in zip(*texts)]
        lines += ["", name, *("  " + "  ".join(map(str.rjust, row, widths)) for row in texts)]
    lines += ["", "S", "  " + writer.text(sheet.S)]
    if sheet.damping:
        lines += ["", "Rates of damping, the diagonal of D"]
        lines += table([(writer.text(field), writer.text(rate)) for field, rate in sheet.damping.items()])
    densities = [(name, writer.text(density)) for name, density in sheet.invariants.items()]
    general = {"energy": "S - z.L z_x/2"} | ({} if sheet.power else {"momentum": "-z.K z_x/2"})
    densities = [(name, text) for name, text in general.items() if name not in sheet.invariants] + densities
    lines += ["", "Densities of the invariants", *table(densities), "", "Initial data", "  " + ", ".join(sheet.data)]
    return "\n".join(lines) + "\n"


def _latex_word(word: str) -> str:
    word = _GREEK.get(word, word)
    if word in _GREEK.values():
        return "\\" + word
    if len(word) == 1 or re.fullmatch("[txyz]+|[0-9]+", word):
        return word
    return r"\mathrm{" + "".join(f"{{\\{_GREEK[each]}}}" if each in _GREEK else each for each in word) + "}"


def _latex_name(name: str) -> str:
    """psi_x_re is the real part of ψ_x. A name has only letters, digits and underscores."""
    words = [word for word in re.split("_|(?<=[^0-9_])(?=[0-9]+(?:_|$))", name) if word] or ["o"]
    part = {"re": r"\operatorname{Re}", "im": r"\operatorname{Im}"}.get(words[-1]) if len(words) > 1 else None
    stem, *indices = map(_latex_word, words[:-1] if part else words)
    text = stem + ("_{" + ",".join(indices) + "}" if indices else "")
    return f"({part} {text})" if part else text


def _as_cases(part: Expr) -> Expr:
    condition, chosen, other = part.args if isinstance(part, If) else (part, 1, 0)
    if isinstance(condition, Comparison):
        holds = sympy.Rel(*map(_plain, condition.args), condition.symbol, evaluate=False)
    else:
        holds = sympy.Ne(_plain(condition), 0, evaluate=False)
    return sympy.Piecewise((_plain(sympy.S(chosen)), holds), (_plain(sympy.S(other)), True), evaluate=False)


def _plain(expression: Expr) -> Expr:
    """In functions that SymPy can set."""
    if isinstance(expression, Rough):
        value, *orders = expression.args
        along = [(coordinate, order) for coordinate, order in zip(COORDINATES, orders) if order]
        return sympy.Derivative(_plain(value), *along) if along else _plain(value)
    if isinstance(expression, If | Comparison):
        return _as_cases(expression)
    if isinstance(expression, Special):
        name = r"\operatorname{" + type(expression).__name__ + "}"
        return sympy.Function(name)(*map(_plain, expression.args[: expression.count]))
    if isinstance(expression, Defined):
        definition = expression.definition
        name = with_derivative(definition.name, definition.orders) + ("_" + definition.part[:2]).rstrip("_")
        place = [each for letter, each in zip(definition.places + "t", expression.args) if letter in definition.varies]
        return sympy.Function(_latex_name(name))(*map(_plain, place)) if place else Symbol(name)
    return expression.func(*map(_plain, expression.args)) if expression.has(Opaque, If) else expression


def as_latex(sheet: Sheet, writer: Writer) -> str:
    def latex(expression: Expr) -> str:
        plain = _plain(expression)
        return str(sympy.latex(plain, symbol_names={s: _latex_name(writer.name_of(s)) for s in symbols_in(plain)}))

    rows = [(r"\mathcal{L}", latex(sheet.lagrangian)), (_left_side(sheet), r"\nabla S(z)")]
    rows.append(("z", r"\left(" + ", ".join(map(latex, sheet.meanings)) + r"\right)"))
    rows += [(latex(a), latex(b)) for a, b in (sheet.meanings | sheet.unknowns).items() if latex(a) != latex(b)]
    for name, matrix in zip(_matrix_names(sheet), sheet.matrices):
        body = r" \\ ".join(" & ".join(map(latex, row)) for row in matrix)
        rows.append((name, r"\left(\begin{array}{" + "c" * len(matrix) + "}" + body + r"\end{array}\right)"))
    rows.append(("S", latex(sheet.S)))
    if sheet.damping:
        rates = (latex(sheet.damping.get(field, sympy.S.Zero)) for field in sheet.meanings)
        rows.append(("D", r"\operatorname{diag}\left(" + ", ".join(rates) + r"\right)"))
    measure = ["", r"2 \pi x\,", r"4 \pi x^2\,"][sheet.power]
    measure += r"\,".join("d" + letter for letter in LETTERS[1 : len(sheet.matrices)])
    rows += [(_latex_name(name), rf"\int \left({latex(d)}\right) {measure}") for name, d in sheet.invariants.items()]
    return "\\begin{aligned}\n" + " \\\\\n".join(f"{left} &= {right}" for left, right in rows) + "\n\\end{aligned}\n"
