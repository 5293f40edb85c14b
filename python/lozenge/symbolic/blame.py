"""Which of the typed terms keep a system from having a form."""

from collections.abc import Callable

from .jets import T, jets_in
from .limits import Refusal
from .reading import Term

_CAUSE = (
    "Lozenge takes equations that follow from a Lagrangian, perhaps in a potential u = U_x, with sources and with "
    "linear damping such as gamma*u_t in a wave equation. Diffusion, viscosity and nonlinear losses have no such form."
)
_RADIAL = "With mesh.geometry, x is the radius, and u_xx is only a part of the Laplacian. Write laplacian(u)."
NO_FORM = "Lozenge finds no multisymplectic form for it. " + _CAUSE


def _highest_rate(term: Term) -> int:
    return max((jet.orders[T] for jet in jets_in(term.value.real) + jets_in(term.value.imaginary)), default=0)


def terms_at_fault(terms: list[Term], has_form: Callable[[list[Term]], bool]) -> list[Term]:
    """One term without which there is a form, or else those that cannot join the terms before them."""
    equations = sorted({term.equation for term in terms})
    leading = [max((term for term in terms if term.equation == index), key=_highest_rate) for index in equations]
    others = [term for term in terms if not any(term is each for each in leading)]
    # A term that is added to a known equation is usually typed last.
    for suspect in reversed(others):
        if has_form([term for term in terms if term is not suspect]):
            return [suspect]
    kept, faulty = leading, []
    for term in others:
        if has_form([*kept, term]):
            kept = [*kept, term]
        else:
            faulty.append(term)
    return faulty if len(faulty) < len(others) or has_form(kept) else []


def refusal(faulty: list[Term], is_radial: bool) -> Refusal:
    if not faulty:
        return Refusal(NO_FORM)
    listed = " and ".join(f'"{term.text}"' for term in faulty)
    subject = f"the term {listed}" if len(faulty) == 1 else f"the terms {listed}"
    cause = _RADIAL if is_radial and any("_x" in term.text for term in faulty) else _CAUSE
    index = faulty[0].equation if len({term.equation for term in faulty}) == 1 else None
    return Refusal(f"Lozenge finds no multisymplectic form with {subject}, and finds one without. {cause}", index)
