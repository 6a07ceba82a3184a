"""Newton's method on the bid prices, for a QP with many bounded pieces and few capacity rows.

    maximise  sum(gain x - curvature x^2 / 2)    subject to  columns[:, column] @ x <= capacity,  0 <= x <= most

Given bid prices, each piece's best x is a clipped line, so the dual is piecewise quadratic in a few hundred
unknowns. A linear piece would jump from 0 to `most`. A proximal term, which pulls it toward its last value, turns
the jump into a ramp. Each round solves that smoothed problem, moves the pull to the answer and narrows the ramps,
until the pull does nothing and the answer is exact. Unsold capacity is one more linear piece for each row.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, solveh_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee

from .arrays import Floats, Ints, min_by, sum_by

COLD_RAMP, WARM_RAMP, NARROWEST_RAMP = 0.3, 0.02, 1e-7  # as a share of each piece's gain
NARROWING = 0.2
MOST_ROUNDS, MOST_STEPS = 40, 60
MOST_ENTRIES = 30_000_000
TOLERANCE = 1e-10


class NotSolved(Exception):
    """The problem does not suit this method, or it did not converge."""


@dataclass(frozen=True, eq=False)
class BoxQp:
    """Money is scaled so that a typical gain is 1."""

    gain: Floats
    curvature: Floats
    most: Floats
    column: Ints
    columns: sp.csc_array
    capacity: Floats


def solve(qp: BoxQp, start: Floats | None = None) -> tuple[Floats, Floats]:
    """The pieces' values and the bid prices. `start` is bid prices that are thought to be near."""
    count, size = len(qp.capacity), len(qp.gain)
    rows = _Rows(sp.hstack([qp.columns, sp.eye_array(count)], format="csc"), qp.capacity)
    gain, curvature = np.r_[qp.gain, np.zeros(count)], np.r_[qp.curvature, np.zeros(count)]
    most, column = np.r_[qp.most, np.full(count, np.inf)], np.r_[qp.column, qp.columns.shape[1] + np.arange(count)]
    bounded = np.isfinite(most)
    worth = np.where(gain == 0, 1.0, np.abs(gain))
    stiffness = worth / np.where(bounded, most, 10 * rows.typical)

    bid_prices, ramp = (np.zeros(count), COLD_RAMP) if start is None else (start, WARM_RAMP)
    x = np.where(bounded, most / 2 if start is None else np.where(gain > rows.hurdles(start)[column], most, 0), 0.0)
    reach, settled = np.full(rows.width, np.inf if start is None else 3 * ramp), False
    for _ in range(MOST_ROUNDS):
        hurdles = rows.hurdles(bid_prices)
        surplus = gain - hurdles[column] - curvature * x
        # Most pieces sit at a bound, and stay there unless their hurdle moves by `held`. Those sit the round out.
        held = np.where(x == 0, -surplus, np.where(x == most, surplus, -np.abs(surplus)))
        if settled and np.all(held >= -10 * TOLERANCE * worth):
            return x[:size], bid_prices
        moves = (held <= reach[column]) | ~bounded
        moving = np.flatnonzero(moves)
        give = 1 / np.maximum(curvature[moving], ramp * stiffness[moving])
        wanted = x[moving] + give * surplus[moving]
        x[moving] = 0
        left = qp.capacity - rows.load(column, x)
        safe = min_by(column, np.where(moves, np.inf, held), rows.width)
        precision = TOLERANCE if ramp < 1e-4 else ramp / 10
        x[moving], change, error = _round(rows, left, safe, wanted, give, most[moving], column[moving], ramp, precision)
        bid_prices, drift = bid_prices + change, np.abs(rows.hurdles(change))
        settled = error <= TOLERANCE
        if error <= precision:
            ramp = max(ramp * NARROWING, NARROWEST_RAMP)
            reach = np.maximum(drift, ramp**0.7)
        else:
            reach = np.maximum(4 * reach, 4 * drift)
    raise NotSolved("it did not converge")


def _round(
    rows: "_Rows",
    left: Floats,
    safe: Floats,
    wanted: Floats,
    give: Floats,
    most: Floats,
    column: Ints,
    ramp: float,
    precision: float,
) -> tuple[Floats, Floats, float]:
    """Newton steps on one smoothed problem. Each piece is `wanted`, less `give` for each unit on its hurdle, clipped."""
    change, drift, at_edge = np.zeros(len(left)), np.zeros(rows.width), False
    for step in range(MOST_STEPS):
        x = np.clip(wanted, 0, most)
        unsold = left - rows.load(column, x)
        error = np.max(np.abs(unsold) / rows.scale)
        if error <= precision or step == MOST_STEPS - 1 or at_edge:
            break
        # The damping keeps a row with no piece on its ramp from moving much further than the ramps are wide.
        damping = 0.3 * np.abs(unsold) / max(ramp, 1e-3) + 1e-9 * rows.typical
        direction = -rows.solve(sum_by(column, give * (x == wanted), rows.width), damping, unsold)
        rises = rows.hurdles(direction)
        rise = rises[column]
        fall = give * rise
        length = _line_search(float(unsold @ direction), wanted, x, fall, rise, most)
        with np.errstate(divide="ignore"):
            edge = np.min((safe - np.sign(rises) * drift) / np.abs(rises))
        at_edge, length = edge < length, min(edge, length)
        change, drift, wanted = change + length * direction, drift + length * rises, wanted - length * fall
    return x, change, error


def _line_search(first: float, wanted: Floats, x: Floats, fall: Floats, rise: Floats, most: Floats) -> float:
    """A step length at which the dual's slope, which starts at `first` and only rises, is near 0."""
    low, low_slope, high, high_slope, length = 0.0, first, np.inf, np.inf, 1.0
    for _ in range(30):
        slope = first + float(rise @ (x - np.clip(wanted - length * fall, 0, most)))
        if 0.5 * first <= slope <= -0.1 * first or (length > 1000 and slope < 0):
            break
        if slope < 0:
            low, low_slope = length, slope
        else:
            high, high_slope = length, slope
        length = 4 * low if np.isinf(high) else low + (high - low) * max(low_slope / (low_slope - high_slope), 0.2)
    return length


class _Rows:
    """The capacity rows. Nights meet only their neighbours, so the Newton system is a narrow band."""

    def __init__(self, columns: sp.csc_array, capacity: Floats) -> None:
        self.columns, self.width = columns, columns.shape[1]
        self._transposed = columns.T
        self.typical = max(float(np.median(np.abs(capacity))), 1.0)
        self.scale = np.maximum(np.abs(capacity), self.typical)
        lengths = np.diff(columns.indptr)
        if np.sum(lengths.astype(float) ** 2) > MOST_ENTRIES:
            raise NotSolved("the columns are too long")
        self._order = reverse_cuthill_mckee(sp.csr_array(abs(columns) @ abs(columns).T), symmetric_mode=True)
        ordered = sp.csc_array(columns[self._order]).sorted_indices()

        # Each pair of entries in a column adds to one entry of the band, in proportion to that column's weight.
        partners = np.repeat(ordered.indptr[1:], lengths) - np.arange(ordered.nnz)
        one = np.repeat(np.arange(ordered.nnz), partners)
        other = one + np.arange(len(one)) - np.repeat(np.cumsum(partners) - partners, partners)
        row = ordered.indices[one].astype(np.int64)
        offset = ordered.indices[other] - row
        self._band = int(offset.max()) + 1
        if self._band * len(capacity) > MOST_ENTRIES / 10:
            raise NotSolved("the rows are too many")
        starts = np.r_[0, np.cumsum(lengths * (lengths + 1) // 2)]
        entries = (ordered.data[one] * ordered.data[other], row * self._band + offset, starts)
        self._pairs = sp.csc_array(entries, shape=(self._band * len(capacity), self.width))

    def hurdles(self, bid_prices: Floats) -> Floats:
        return self._transposed @ bid_prices

    def load(self, column: Ints, x: Floats) -> Floats:
        return self.columns @ sum_by(column, x, self.width)

    def solve(self, weights: Floats, damping: Floats, target: Floats) -> Floats:
        """Solve (columns diag(weights) columns' + diag(damping)) y = target."""
        band = (self._pairs @ weights).reshape(-1, self._band).T
        band[0] += damping[self._order] + 1e-13 * band[0]
        result = np.empty(len(target))
        try:
            result[self._order] = solveh_banded(
                band, target[self._order], lower=True, overwrite_ab=True, check_finite=False
            )
        except LinAlgError as error:
            raise NotSolved("the Newton system is singular") from error
        return result
