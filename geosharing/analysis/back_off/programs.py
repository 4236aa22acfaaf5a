"""The three objectives of a back-off, each a convex program.

Each finds `kept`, the share of its power that each control keeps, between `least_kept` and 1, such
that `rows @ kept <= 1`. A row is one place: what each control uses of the limit there at full
power. Each also returns the rows' prices (Lagrange multipliers), which are zero for those that do
not bind.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize, sparse

from geosharing.analysis.back_off.controls import Controls
from geosharing.arrays import Floats, from_db

Program = Callable[[Floats, Controls, Floats], tuple[Floats, Floats]]

_ROW_TOLERANCE = 2e-4  # 0.001 dB
_MOST_RESTARTS = 8
_NEGLIGIBLE = 1e-4  # of a limit, for all the terms that the linear program takes as constant


def fair(rows: Floats, controls: Controls, prices: Floats) -> tuple[Floats, Floats]:
    """The least weighted sum of back-offs in dB, starting from earlier `prices`.

    Given the prices, each control's best share has a closed form. So only they are searched for,
    by minimising the Lagrange dual, which is smooth and has no constraint but their sign.
    """
    weight = controls.weight / controls.weight.min()
    # A sparse product stays in one thread: waking BLAS's threads costs more than they save here.
    matrix = sparse.csr_array(rows)
    transposed = matrix.T

    def kept_at(prices: Floats) -> Floats:
        return np.maximum(weight / np.maximum(transposed @ prices, weight), controls.least_kept)

    def dual(prices: Floats) -> tuple[float, Floats]:
        kept = kept_at(prices)
        slack = 1 - matrix @ kept
        return (weight * np.log(kept)).sum() + (prices * slack).sum(), slack

    # At a price of zero, a row that is exceeded a millionfold has a slope that stalls the search.
    prices = np.where((prices == 0) & (matrix @ kept_at(prices) > 2), 1.0, prices)
    for _ in range(_MOST_RESTARTS):
        # Scaled so, the dual curves alike along the prices of heavy and of light controls.
        kept = kept_at(prices)
        unit = np.sqrt((matrix @ (kept * weight)) / (matrix @ kept))

        def scaled(steps: Floats, unit: Floats = unit) -> tuple[float, Floats]:
            value, slack = dual(steps * unit)
            return value, slack * unit

        found = optimize.minimize(
            scaled,
            prices / unit,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(0, np.inf),
            options={"gtol": _ROW_TOLERANCE, "ftol": 0, "maxiter": 1000, "maxls": 60},
        )
        prices = found.x * unit
        if abs(np.minimum(prices, dual(prices)[1])).max() < 2 * _ROW_TOLERANCE:
            break
    return kept_at(prices), prices


def total_power(rows: Floats, controls: Controls, prices: Floats) -> tuple[Floats, Floats]:
    """The most weighted power: a linear program."""
    least = controls.least_kept
    room = np.maximum(1 - rows @ least, 1e-12)
    # Each control runs from 0 to 1 over the span that it could have alone, which scales the rows.
    span = np.minimum(1 - least, 1 / np.maximum((rows / room[:, None]).max(axis=0), 1))
    scaled = rows * span / room[:, None]
    faint = scaled < _NEGLIGIBLE / len(span)
    worth = controls.weight * controls.power_w * span
    found = optimize.linprog(
        -worth / worth.max(initial=1e-300) * 1e3,
        A_ub=sparse.csr_array(np.where(faint, 0, scaled)),
        b_ub=1 - (scaled * faint).sum(axis=1),
        bounds=(0, 1),
        options={"presolve": False},
    )
    if found.x is None:
        raise ArithmeticError(f"The linear program failed: {found.message}")
    return least + span * np.clip(found.x, 0, 1), -found.ineqlin.marginals


def uniform(rows: Floats, controls: Controls, prices: Floats) -> tuple[Floats, Floats]:
    """One cut for all, at which each control stops at its own largest."""

    def kept_at(cut_db: float) -> Floats:
        return np.maximum(from_db(-cut_db), controls.least_kept)

    def excess(cut_db: float) -> float:
        return float(np.log((rows @ kept_at(cut_db)).max()))

    cut_db = optimize.brentq(excess, 0, controls.most_db.max(), xtol=1e-6) if excess(0) > 0 else 0
    return kept_at(cut_db), np.ones(len(rows))


PROGRAMS: dict[str, Program] = {"fair": fair, "total-power": total_power, "uniform": uniform}
