"""The fastest peer that installs from PyPI: NGSolve's sparse Cholesky, on one thread.

Taylor-Hood elements on the baseline's mesh. Prints the median milliseconds of one solve and of one
refactorisation. A step of a two-phase scheme needs at least the first, and with unequal viscosities
the second too, so these are lower bounds on its step.
"""

import statistics
import sys
import time
from collections.abc import Callable

import netgen.meshing as netgen
import ngsolve as ng
from baseline import VISCOSITY, mesh


def convert() -> ng.Mesh:
    """The baseline's triangles, with all boundary edges in one region."""
    source, target = mesh(), netgen.Mesh(dim=2)
    points = [target.Add(netgen.MeshPoint(netgen.Pnt(x, y, 0))) for x, y in source.p.T]
    fluid, walls = target.AddRegion("fluid", dim=2), target.AddRegion("walls", dim=1)
    for corners in source.t.T:
        target.Add(netgen.Element2D(fluid, [points[k] for k in corners]))
    for ends in source.facets.T[source.boundary_facets()]:
        target.Add(netgen.Element1D([points[k] for k in ends], index=walls))
    return ng.Mesh(target)


def median_ms(work: Callable[[], object], count: int) -> float:
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> None:
    ng.SetNumThreads(1)
    grid = convert()
    space = ng.VectorH1(grid, order=2, dirichlet="walls") * ng.H1(grid, order=1)
    (u, p), (v, q) = space.TnT()
    strain = 2 * VISCOSITY * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
    # Without pivoting, the zero diagonal of the pressures needs a small shift.
    weak_form = (strain - ng.div(u) * q - ng.div(v) * p - 1e-8 * p * q) * ng.dx
    matrix = ng.BilinearForm(weak_form, symmetric=True).Assemble().mat
    load = ng.LinearForm(ng.x * v[1] * ng.dx).Assemble().vec
    inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solution = load.CreateVector()
    solve = median_ms(lambda: inverse.Mult(load, solution), 25)
    residual = (ng.Projector(space.FreeDofs(), True) * (matrix * solution - load)).Evaluate()
    if not residual.Norm() < 1e-3 * load.Norm():
        sys.exit(f"The peer does not solve its system: residual {residual.Norm()}")
    print(solve, median_ms(inverse.Update, 5))


if __name__ == "__main__":
    main()
