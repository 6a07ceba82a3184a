"""Newton's method on the bid prices, for a QP with many bounded variables and few capacity rows.

    maximise  sum(gain x - curvature x^2 / 2)    subject to  columns[:, column] @ x <= capacity,  0 <= x <= most

Given bid prices, each variable's best value is a clipped line, so the dual is piecewise quadratic in a few hundred
unknowns. A linear variable would jump from 0 to `most`. A proximal term, which pulls it toward its last value, turns
the jump into a ramp. Each round solves that smoothed problem, centres the term on the answer and narrows the ramps,
until the term does nothing and the answer is exact. Unsold capacity is one more linear variable for each row.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, sum_by
from .newton_rows import NotSolved, Rows

COLD_RAMP, WARM_RAMP, NARROWEST_RAMP = 0.3, 0.02, 1e-7  # as a share of each variable's gain
NARROWING = 0.33
MOST_ROUNDS, MOST_STEPS = 40, 60
TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class BoxQp:
    """Money is scaled so that a typical gain is 1."""

    gain: Floats
    curvature: Floats
    most: Floats
    column: Ints
    columns: sp.csc_array
    capacity: Floats


@dataclass(frozen=True, eq=False)
class _Ramps:
    """The variables that move in a round. Each is `wanted`, less `sensitivity` x its hurdle, clipped."""

    wanted: Floats
    sensitivity: Floats
    most: Floats
    column: Ints
    width: float


def solve(qp: BoxQp, start: Floats | None = None) -> tuple[Floats, Floats]:
    """The variables' values and the bid prices. `start` is bid prices that are thought to be near."""
    count = len(qp.capacity)
    rows = Rows(sp.hstack([qp.columns, sp.eye_array(count)], format="csc"), qp.capacity)
    gain, curvature = np.r_[qp.gain, np.zeros(count)], np.r_[qp.curvature, np.zeros(count)]
    most, column = np.r_[qp.most, np.full(count, np.inf)], np.r_[qp.column, qp.columns.shape[1] + np.arange(count)]
    bounded, worth = np.isfinite(most), np.where(gain == 0, 1.0, np.abs(gain))
    stiffness = worth / np.where(bounded, most, 50 * rows.typical)
    per_column = np.bincount(column, minlength=rows.width)

    bid_prices: Floats
    if start is None:
        bid_prices, ramp, reach = np.zeros(count), COLD_RAMP, np.full(rows.width, np.inf)
        x = np.where(bounded, most / 2, 0.0)
    else:
        bid_prices, ramp, reach = start, WARM_RAMP, np.full(rows.width, 3 * WARM_RAMP)
        best = (gain - rows.hurdles(start)[column]) / np.maximum(curvature, ramp * stiffness)
        x = np.where(bounded, np.clip(best + np.where(curvature > 0, 0, most / 2), 0, most), 0.0)
    marginal, side, totals = gain - curvature * x, _side(x, most), sum_by(column, x, rows.width)
    settled = False
    for _ in range(MOST_ROUNDS):
        # Most variables sit at a bound, held by a surplus beyond this round's reach, and are left out of it.
        surplus = marginal - rows.hurdles(bid_prices).take(column)
        moving = np.flatnonzero(side * surplus <= reach.take(column))
        surplus, own, before = surplus[moving], column[moving], x[moving]
        regret = np.maximum(surplus * (before < most[moving]), -surplus * (before > 0))
        if settled and np.all(regret <= 10 * TOLERANCE * worth[moving]):
            return x[: len(qp.gain)], bid_prices

        sensitivity = 1 / np.maximum(curvature[moving], ramp * stiffness[moving])
        ramps = _Ramps(before + sensitivity * surplus, sensitivity, most[moving], own, ramp)
        totals -= sum_by(own, before, rows.width)
        safe = np.where(np.bincount(own, minlength=rows.width) == per_column, np.inf, reach)
        precision = TOLERANCE if ramp < 1e-4 else ramp / 10
        after, change, error = _round(rows, qp.capacity - rows.load(totals), ramps, safe, precision)

        x[moving], side[moving] = after, _side(after, ramps.most)
        marginal[moving] = gain[moving] - curvature[moving] * after
        totals += sum_by(own, after, rows.width)
        bid_prices, drift, settled = bid_prices + change, np.abs(rows.hurdles(change)), error <= TOLERANCE
        if error <= precision:
            ramp = max(ramp * NARROWING, NARROWEST_RAMP)
            reach = np.maximum(drift, ramp**0.7)
        else:
            reach = 4 * np.maximum(reach, drift)
    raise NotSolved("it did not converge")


def _side(x: Floats, most: Floats) -> Floats:
    """1 at the upper bound and -1 at 0. Upgrades and unsold capacity count as between, so they always take part."""
    return 1.0 * (x == most) - ((x == 0) & (most < np.inf))


def _round(rows: Rows, left: Floats, ramps: _Ramps, safe: Floats, precision: float) -> tuple[Floats, Floats, float]:
    """Newton steps until the variables fill what is `left`, or a hurdle has moved as far as is `safe` for the rest."""
    wanted, change, drift, at_edge = ramps.wanted, np.zeros(len(left)), np.zeros(rows.width), False
    for steps_left in reversed(range(MOST_STEPS)):
        x = np.clip(wanted, 0, ramps.most)
        unsold = left - rows.load(sum_by(ramps.column, x, rows.width))
        error = float(np.max(np.abs(unsold) / rows.scale))
        if error <= precision or at_edge or not steps_left:
            break
        # The damping keeps a row with no variable on its ramp from moving much further than the ramps are wide.
        damping = np.abs(unsold) / max(ramps.width, 1e-3) + 1e-9 * rows.typical
        direction = -rows.solve(sum_by(ramps.column, ramps.sensitivity * (x == wanted), rows.width), damping, unsold)
        rises = rows.hurdles(direction)
        rise = rises.take(ramps.column)
        fall = ramps.sensitivity * rise
        length = _line_search(float(unsold @ direction), wanted, x, fall, rise, ramps.most)
        with np.errstate(divide="ignore"):
            edge = float(np.min((safe - np.sign(rises) * drift) / np.abs(rises)))
        at_edge, length = edge < length, min(edge, length)
        change, drift, wanted = change + length * direction, drift + length * rises, wanted - length * fall
    return x, change, error


def _line_search(first: float, wanted: Floats, x: Floats, fall: Floats, rise: Floats, most: Floats) -> float:
    """A step length at which the dual's slope, which starts at `first` and only rises, is near 0."""
    low, low_slope, high, high_slope, length = 0.0, first, np.inf, np.inf, 1.0
    for _ in range(30):
        slope = first + float(rise @ (x - np.clip(wanted - length * fall, 0, most)))
        if 0.1 * first <= slope <= -0.3 * first or (length > 1000 and slope < 0):
            break
        if slope < 0:
            low, low_slope = length, slope
        else:
            high, high_slope = length, slope
        length = 4 * low if np.isinf(high) else low + (high - low) * max(low_slope / (low_slope - high_slope), 0.2)
    return length
