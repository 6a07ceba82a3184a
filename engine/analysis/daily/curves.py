"""A night's demand and margin against its rate, with the other nights and the hurdles as planned."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...plans.plan import Plan
from ..explain.curves import Curve
from .condition import night_terms
from .nights import nights_of, scales_of, stays_of


@dataclass(frozen=True)
class NightCurve(Curve):
    """Over every stay that pays this rate or one that follows it. Demand is in rooms on the night.

    A guest who is put off takes the whole stay away, so revenue and margin are those of whole stays. The `surplus`
    leaves out stays that do not cover their hurdles, as the optimiser does.
    """

    stays: pd.DataFrame = field(compare=False)  # rows of `Plan.products`, with the `share` of this rate in theirs

    @classmethod
    def on(cls, plan: Plan, row: int) -> Self:
        """For a row of `plan.nights`. One that follows another has that one's curve."""
        nights, stays = nights_of(plan), stays_of(plan)
        leader = nights["leader"].iloc[row]
        night, terms = nights.iloc[leader], night_terms(plan).iloc[leader]
        paying = nights["leader"].to_numpy()[stays.cell] == leader
        rows = plan.products.iloc[stays.stay[paying]]
        rows = rows.assign(share=scales_of(plan)[stays.cell[paying]] / rows["nights"])[rows["reference_demand"] > 0]
        return cls(
            reference=night["reference_rate"],
            rate=night["rate"],
            floor=night["floor"],
            ceiling=night["ceiling"],
            null_price=np.inf if len(rows) else terms["null_price"],
            hurdle=night["hurdle"],
            cost=terms["cost"],
            commission=terms["commission"],
            periods=1,
            slope=terms["elasticity"] / night["reference_rate"],
            flat_demand=1.0,
            has_forecast=bool(len(rows)),
            stays=rows,
        )

    def at(self, prices: ArrayLike) -> pd.DataFrame:
        if not self.has_forecast:
            return super().at(prices)
        price = np.atleast_1d(np.asarray(prices, dtype=float))
        stay = {name: column.to_numpy(float) for name, column in self.stays.select_dtypes("number").items()}
        move = np.outer(price - self.rate, stay["share"])
        rate, slope = stay["rate"] + move, stay["reference_demand"] * stay["elasticity"] / stay["reference_rate"]
        null_price = np.where(slope > 0, stay["null_price"], 0)
        demand = np.where(slope > 0, slope * np.maximum(null_price - rate, 0), stay["demand"])
        margin = stay["nights"] * (rate * (1 - stay["commission"]) - stay["cost"])
        each = {"demand": 1, "revenue": stay["nights"] * rate, "margin": margin}
        each["surplus"] = np.maximum(margin - stay["hurdle"], 0)
        return pd.DataFrame({"price": price, **{name: (demand * one).sum(axis=1) for name, one in each.items()}})
