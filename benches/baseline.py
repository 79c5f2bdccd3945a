"""The benchmark's yardstick: one SuperLU back-substitution on the paper's rising-bubble matrix.

Prints the number of unknowns, then answers each line of input with a median time in milliseconds.
"""

import statistics
import sys
import time

import numpy as np
import scipy.sparse as sparse
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, div, sym_grad

COLUMNS, ROWS, VISCOSITY = 50, 100, 2.0


def mesh() -> skfem.MeshTri:
    """The solver's uniform mesh: alternating diagonals that meet the corners."""
    x, y = np.meshgrid(np.linspace(0, 1, COLUMNS + 1), np.linspace(0, 2, ROWS + 1))
    triangles = []
    for j in range(ROWS):
        for i in range(COLUMNS):
            a = j * (COLUMNS + 1) + i
            b, c, d = a + 1, a + COLUMNS + 2, a + COLUMNS + 1
            in_corner = i in (0, COLUMNS - 1) and j in (0, ROWS - 1)
            rises = (i == 0) == (j == 0) if in_corner else (i + j) % 2 == 0
            triangles += [(a, c, d), (a, b, c)] if rises else [(a, b, d), (b, c, d)]
    return skfem.MeshTri(np.array([x.ravel(), y.ravel()]), np.array(triangles).T.copy())


def stokes_matrix() -> sparse.csc_matrix:
    """P2 against P1+P0, less the wall velocities and one pressure of each kind."""
    velocity = skfem.Basis(mesh(), skfem.ElementVector(skfem.ElementTriP2()))
    free = velocity.complement_dofs(velocity.get_dofs())
    viscous = skfem.BilinearForm(lambda u, v, _: 2 * VISCOSITY * ddot(sym_grad(u), sym_grad(v)))
    divergence = skfem.BilinearForm(lambda u, q, _: -div(u) * q)
    pressures = (skfem.ElementTriP1(), skfem.ElementTriP0())
    a = viscous.assemble(velocity)[free][:, free]
    b = sparse.vstack(
        [divergence.assemble(velocity, velocity.with_element(p))[1:, free] for p in pressures]
    )
    # Without pivoting, the zero diagonal of the pressures needs a small shift.
    return sparse.bmat([[a, b.T], [b, -1e-12 * sparse.identity(b.shape[0])]], format="csc")


def main() -> None:
    matrix = stokes_matrix()
    factors = splu(
        matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    load = matrix @ np.random.default_rng(1).standard_normal(matrix.shape[0])
    error = np.linalg.norm(matrix @ factors.solve(load) - load) / np.linalg.norm(load)
    if not error < 1e-3:
        sys.exit(f"The baseline does not solve its system: relative residual {error}")
    print(matrix.shape[0], flush=True)
    for _ in sys.stdin:
        times = []
        for _ in range(25):
            start = time.perf_counter()
            factors.solve(load)
            times.append(1e3 * (time.perf_counter() - start))
        print(statistics.median(times), flush=True)


if __name__ == "__main__":
    main()
