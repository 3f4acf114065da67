"""The 2-norm condition number of a trace matrix A scaled to a unit diagonal: that of D^(-1/2) A D^(-1/2).

Each extreme eigenvalue is approached from within the spectrum, so the estimate is never too large.
"""

import math
from collections.abc import Callable
from contextlib import closing

import numpy as np

from solver.linear.bands import Matrix, in_bands
from solver.linear.direct import Direct, Inverse
from solver.linear.multigrid import Preconditioner
from solver.spaces import TraceSpace
from solver.support import Floats, Ints, Progress

# From a random start, m steps of Lanczos miss the largest of n eigenvalues by a fraction ε with a probability below
# 1.65 √n exp(−√ε (2m − 1)), whatever the spectrum (Kuczyński and Woźniakowski).
_MOST_STEPS = 80
_LEAST_STEPS = 12
_RESIDUAL = 1e-3  # relative to the eigenvalue
_STAGE = "Condition number"


def condition_number(
    matrix: Matrix, space: TraceSpace, dirichlet_facets: Ints, iterations: int, progress: Progress
) -> float:
    """`iterations` are those that multigrid CG took on this matrix; with none, it is factorised."""
    root = np.sqrt(matrix.diagonal())
    with closing(in_bands(matrix)) as bands:

        def scaled(vector: Floats) -> Floats:
            return bands @ (vector / root) / root

        largest = _largest_eigenvalue(scaled, len(root), progress)
        if iterations:
            cycle = Preconditioner(bands, space, dirichlet_facets, progress)

            def nearly_inverse(vector: Floats) -> Floats:
                image = np.empty_like(vector)
                cycle(root * vector, image)
                return root * image

            if least := _least_eigenvalue(scaled, nearly_inverse, root * space.one[: len(root)], iterations, progress):
                return largest / least

    def largest_of(inverse: Inverse, progress: Progress) -> float:
        return _largest_eigenvalue(lambda vector: root * inverse(root * vector), len(root), progress)

    return largest * Direct(matrix, space.mesh).with_inverse(largest_of, progress)


def _random(size: int) -> Floats:
    """The same unit vector on every run."""
    vector = np.random.default_rng(0).standard_normal(size)
    return vector / np.linalg.norm(vector)


def _largest_eigenvalue(operator: Callable[[Floats], Floats], size: int, progress: Progress) -> float:
    """In magnitude, by Lanczos. Vectors that lose their orthogonality repeat eigenvalues, but do not move them."""
    from scipy.linalg import eigh_tridiagonal

    vector = _random(size)
    previous = np.zeros_like(vector)
    diagonal: list[float] = []
    beside = [0.0]
    while True:
        progress(_STAGE, len(diagonal) / _MOST_STEPS)
        following = operator(vector) - beside[-1] * previous
        diagonal.append(float(following @ vector))
        following -= diagonal[-1] * vector
        values, vectors = eigh_tridiagonal(diagonal, beside[1:])
        beside.append(float(np.linalg.norm(following)))
        top = np.abs(values).argmax()
        largest, residual = abs(float(values[top])), beside[-1] * abs(vectors[-1, top])
        settled = len(diagonal) >= _LEAST_STEPS and residual <= _RESIDUAL * largest
        if settled or len(diagonal) == _MOST_STEPS or beside[-1] <= 1e-12 * largest:
            return largest
        previous, vector = vector, following / beside[-1]


def _least_eigenvalue(
    operator: Callable[[Floats], Floats],
    precondition: Callable[[Floats], Floats],
    constant: Floats,
    iterations: int,
    progress: Progress,
) -> float | None:
    """By LOBPCG with one vector, or None if that does not settle. The lowest mode is seldom far from a `constant`.

    SciPy's stops on the plain residual, which is no measure of the error of an eigenvalue that is far below 1.
    """
    from scipy.linalg import LinAlgError, eigh

    # CG takes about 12 √κ steps, where κ is the condition number of the preconditioned matrix.
    spread, most = max(1.0, (iterations / 12) ** 2), 4 * iterations + 100
    start = precondition(_random(len(constant)) + constant / (np.linalg.norm(constant) or 1.0))
    basis = start[None] / np.linalg.norm(start)  # the iterate, then its last change
    images = operator(basis[0])[None]
    for step in range(most):
        progress(_STAGE, step / most)
        value = float(basis[0] @ images[0])
        residual = images[0] - value * basis[0]
        search = precondition(residual)
        if step >= _LEAST_STEPS and 0 <= spread * (search @ residual) <= _RESIDUAL**2 * value:
            return value
        basis, images = np.vstack([basis, search]), np.vstack([images, operator(search)])
        gram = basis @ basis.T
        scale = 1 / np.sqrt(np.maximum(gram.diagonal(), math.ulp(0.0)))
        try:
            weights = scale * eigh(scale * (basis @ images.T) * scale[:, None], scale * gram * scale[:, None])[1][:, 0]
        except LinAlgError:
            return None
        mix = np.array([weights, [0.0, *weights[1:]]])
        basis, images = mix @ basis, mix @ images
    return None
