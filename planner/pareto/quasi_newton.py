"""L-BFGS-B on one core, for the prices of the Lagrangian relaxations."""

from collections.abc import Callable
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()  # it knows only the libraries that are loaded by now


def minimise_from_zero_up(
    loss: Callable[[np.ndarray], tuple[float, np.ndarray]],
    start: np.ndarray,
    iterations: int,
    should_stop: Callable[[], bool] = lambda: False,
) -> np.ndarray:
    """The best point found at which no variable is below 0. `loss` returns a value and its gradient."""
    from scipy.optimize import Bounds, minimize  # slow to import, and a small problem never gets here

    def stop_if_asked(_: np.ndarray) -> None:
        if should_stop():
            raise StopIteration

    # The matrices are small. BLAS's own threads would only spin on the cores that the search is using.
    with _thread_pools().limit(limits=1, user_api="blas"):
        return minimize(
            loss,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, np.inf),
            callback=stop_if_asked,
            options={"maxiter": iterations, "maxfun": 2 * iterations},
        ).x
