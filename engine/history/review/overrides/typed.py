"""Typing over a date's public rate."""

from datetime import date

import numpy as np
import pandas as pd

from ....errors import UsageError
from ....plans.ladder import public_pair
from ....wording import day_name
from ..approval import Review
from ..dates import planned_nights
from .terms import Override


def public_rate_override(review: Review, day: date, rate: float) -> Override:
    """The override that sells the public rate at `rate` on `day`.

    On the daily card the whole ladder moves with it. Room types keep their differences in money, other base
    segments move in proportion, derived rates follow, and contracts stay.
    """
    day, nights = pd.Timestamp(day).date(), planned_nights(review.plan)
    segment, room_type = public_pair(nights)
    rows = nights[nights["date"] == pd.Timestamp(day)]
    if rows.empty:
        raise UsageError(f"The plan has no rates for {day_name(day)}. Choose a date within the forecast.")
    ladder: tuple[tuple[str, str, float], ...] = ()
    if review.plan.nights is not None:
        main = rows[rows["room_type"] == room_type].set_index("segment")["rate"]
        others = rows[(rows["role"] == "base") & (rows["leader"] == rows.index)]
        others = others[(others["segment"] != segment) | (others["room_type"] != room_type)]
        ratio, step = rate / main[segment], review.plan.inputs.settings.round_to or 0.01
        move = main.reindex(others["segment"]).to_numpy() * (ratio - 1)
        move = np.where(others["segment"] == segment, move, np.round(move / step) * step)
        rates = (others["rate"] + move).round(2)
        rates = rates.where(rates > 0, (others["rate"] * ratio).round(2).clip(lower=0.01))
        ladder = tuple(zip(others["segment"], others["room_type"], rates.tolist(), strict=True))
    return Override(day, float(rate), date_from=day, date_to=day, segment=segment, category=room_type, ladder=ladder)
