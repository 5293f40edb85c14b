"""From an equation as it stands on paper to K z_t + Σ L_a ∂z/∂x_a = ∇S(z).

With 𝓛 = ½ zᵀ(K z_t + Σ L_a ∂z/∂x_a) − S these are the Euler–Lagrange equations. So the work is to find a Lagrangian,
and to bring it to that form:

    syntax, reading            the text, and the real equations that it stands for
    search                     potentials, weights and damping, tried until `mixture` finds the equations variational
    lagrangian                 their Lagrangian
    form                       K, L and S
    recovery                   the check: from K, L and S back to the typed equations
    naming, start, invariants  what a job needs beside them

This package needs SymPy alone, and nothing else of `lozenge`.
"""
