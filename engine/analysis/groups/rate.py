"""The rate to quote: the public rate less the group discount, but never below break-even or the hotel's floor.

Break-even is what a group must pay, and on a quiet night that is next to nothing. What it will pay depends on what
its members would pay one by one.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ...markets import build_offer
from ...matching import positions
from ...plans.plan import Plan
from ...wording import money
from ..daily.nights import nights_of, public_rate, rows_at

ASSUMED_DISCOUNT_PCT, MOST_DISCOUNT_PCT = 10.0, 50.0
GROUP_WORDS = r"\bgr[ou]{1,2}p"  # groups, groupes, Gruppen, grupos, gruppi
LEAST_WHOLE_RATE = 20


@dataclass(frozen=True)
class Asking:
    """Rates are means over the block's nights."""

    public_rate: float
    floor: float
    discount_pct: float
    discount_from: str  # the segment whose usual discount it is, "entered" or "assumed"

    @classmethod
    def of(cls, plan: Plan, dates: pd.Series, room_type: str, discount_pct: float | None) -> Self:
        segment, rate, floor = (_by_stay if plan.nights is None else _by_night)(plan, dates, room_type)
        discount = _usual_discount(plan, segment) if discount_pct is None else (discount_pct, "entered")
        return cls(rate, min(floor, rate), *discount)

    def recommend(self, plan: Plan, break_even: float) -> tuple[float, str]:
        """The rate, rounded up, and the reason for it."""
        settings, discounted = plan.inputs.settings, self.public_rate * (1 - self.discount_pct / 100)
        least = max(discounted, self.floor, break_even)
        step = 1.0 if least >= LEAST_WHOLE_RATE else 0.01
        rate = round(math.ceil(least / step - 1e-6) * step, 2)
        rate = min(rate, self.public_rate) if least <= self.public_rate else rate
        named = {"entered": "your discount", "assumed": "an assumed group discount"}
        source = named.get(self.discount_from, f"the usual discount of {self.discount_from}")
        usual = (
            f"the public rate on these nights, {money(self.public_rate, settings.currency)}, less {source}, "
            f"{self.discount_pct:.3g}%"
        )
        if not self.discount_pct:
            unusual = "" if self.discount_from == "entered" else f" ({self.discount_from} usually pays no less)"
            usual = f"the public rate on these nights{unusual}"
        if least == discounted:
            return rate, f"This is {usual}. It covers the break-even rate."
        bound = "break-even rate" if least == break_even else "floor under your public rate"
        return rate, f"This is the {bound}, which is more than {usual}."


def _by_night(plan: Plan, dates: pd.Series, room_type: str) -> tuple[str, float, float]:
    nights, segment, daily = nights_of(plan), public_rate(plan)[0], plan.market.daily
    assert daily is not None
    sold = room_type if (nights["room_type"] == room_type).any() else public_rate(plan)[1]
    dates = dates.clip(nights["date"].iloc[0], nights["date"].iloc[-1])
    rows = rows_at(plan, dates, pd.DataFrame({"segment": [segment] * len(dates), "room_type": sold}))
    # Neither the move limit nor a fixed rate says how low the hotel would go.
    (low, high), sources = daily.bounds.unlimited, daily.bounds.sources
    floor = np.where(low < high, low, np.maximum(sources["money"][0], sources["segment"][0]))
    return segment, float(nights["rate"].iloc[rows].mean()), float(daily.card.cell_rates(floor)[rows].mean())


def _by_stay(plan: Plan, dates: pd.Series, room_type: str) -> tuple[str, float, float]:
    """From the stays of the largest public segment that include these nights, or else the nearest."""
    stays = plan.products.assign(floor=build_offer(plan.inputs).products["floor"])
    stays["weight"] = stays["reference_demand"] + 1e-9
    for wanted in (stays["room_type"] == room_type, stays["elasticity"] > 0, ~_is_group(stays["segment"])):
        stays = stays[wanted[stays.index]] if wanted[stays.index].any() else stays
    segment = str(stays.groupby("segment")["weight"].sum().idxmax())
    stays = stays[stays["segment"] == segment]
    begins = (stays["arrival"] - dates.iloc[0]).dt.days
    shared = np.minimum(begins + stays["nights"], len(dates)) - begins.clip(lower=0)
    weight = stays["weight"] * (shared.clip(lower=0) / stays["nights"] if shared.max() > 0 else shared == shared.max())
    rate, floor = np.average(stays[["rate", "floor"]], axis=0, weights=weight)
    return segment, round(float(rate), 2), float(floor)


def _is_group(segments: pd.Series) -> pd.Series:
    names = pd.Series(segments.unique())
    return segments.isin(names[names.str.contains(GROUP_WORDS, case=False)])


def _usual_discount(plan: Plan, public: str) -> tuple[float, str]:
    """That of the hotel's own group segment: as set, or else by its reference rates against the public's."""
    products, segments = plan.products, plan.inputs.tables["segments"]
    follows = segments[_is_group(segments["segment"]) & (segments["based_on"] == public)]
    if len(follows):
        return float(np.clip(follows["discount_pct"].fillna(0).iloc[0], 0, None)), follows["segment"].iloc[0]
    groups = products[_is_group(products["segment"]) & (products["segment"] != public)]
    others = products[products["segment"] == public]
    alike = positions(groups, others, ["arrival", "nights", "room_type"])
    weight = (groups["reference_demand"] * groups["nights"]).to_numpy() * (alike >= 0)
    if not weight.any():
        return ASSUMED_DISCOUNT_PCT, "assumed"
    share = weight @ groups["reference_rate"].to_numpy() / (weight @ others["reference_rate"].to_numpy()[alike])
    return float(np.clip(round(100 * (1 - share)), 0, MOST_DISCOUNT_PCT)), groups["segment"].iloc[weight.argmax()]
