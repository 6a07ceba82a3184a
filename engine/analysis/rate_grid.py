"""The morning's grid: what is known about each night, beside what is to be decided. It neither solves nor forecasts."""

import numpy as np
import pandas as pd

from ..forecasting.calendars import names_by_date
from ..markets.competitors import market_by_night, with_positions
from ..plans.plan import Plan
from .daily.nights import per_plan, rows_at
from .daily.reasons import night_reasons
from .performance import horizon, inventory_by_day, ratio

PACE = ["pickup_1", "pickup_7", "last_year"]
RESTRICTED_BY = {
    "hurdle": "Keeps rooms for better business",
    "sold out": "Sold out",
    "override": "Your override",
    "": "The restriction no longer pays",
}


def rate_grid(plan: Plan, nights: pd.DataFrame, tests: pd.DataFrame | None = None) -> pd.DataFrame:
    """`nights`, which is `history.review_by_night`, with these columns. Each is missing or "" where it is not known.

    event                               events and public holidays
    rooms, on_the_books                 in service, and booked as the hotel's own system counts them
    booked_share, occupancy             of the rooms: on the books, and as the plan expects the night to end
    pickup_1, pickup_7, last_year       as in pace.csv; `pace` is the lead over last year, in rooms
    median, lowest, highest, sold_out   the competitors' rates, and how many have none left
    position, usual_position, flag      of the recommendation among them, as `with_positions` gives these
    change                              from the public rate on sale to the recommendation, as a fraction
    reason                              for the public rate, or for the `other_` one where that is what changes
    tested_rate                         what guests are asked, where `tests` (`history.rates_under_test`) has it
    """
    grid = nights.join(_facts(plan), on="date").fillna({"event": ""})
    market = with_positions(_market(plan), nights.set_index("date")["rate"]).set_index("date")
    grid = grid.join(market.drop(columns=["own", "on_sale", "shopped_on"]), on="date").fillna({"flag": ""})
    grid = grid.assign(change=grid["rate"] / grid["previous_rate"] - 1, reason="", tested_rate=np.nan)
    if tests is not None:
        keys = ["date", "segment", "room_type"]
        grid["tested_rate"] = grid[keys].merge(tests, how="left", on=keys)["tested_rate"].to_numpy()
    if plan.nights is None:
        return grid
    named = pd.DataFrame({key: grid[f"other_{key}"].fillna(grid[key]) for key in ("segment", "room_type")})
    explained = rows_at(plan, grid["date"], named)
    reason = night_reasons(plan).reindex(explained, fill_value="No longer in the forecast").to_numpy()
    restricted = plan.nights["restricted_by"].astype("str").map(RESTRICTED_BY).reindex(explained).to_numpy()
    return grid.assign(reason=np.where(grid["restricts"], restricted, reason))


@per_plan
def _market(plan: Plan) -> pd.DataFrame:
    return market_by_night(plan.inputs)


@per_plan
def _facts(plan: Plan) -> pd.DataFrame:
    house, inputs = inventory_by_day(plan), plan.inputs
    first, last = horizon(plan)
    end = last if plan.nights is None else plan.nights["date"].max().date()
    names = names_by_date(inputs.tables["events"], inputs.settings.country, first, end).set_index("date")["name"]
    pace = pd.DataFrame(columns=["on_the_books", *PACE]) if plan.pace is None else plan.pace.set_index("date")
    pace = pace[["on_the_books", *PACE]].astype(float).reindex(names.index)
    house = house.reindex(names.index)
    booked = pace["on_the_books"].fillna(house["booked"])
    return pace[PACE].assign(
        event=names,
        rooms=house["stock"],
        on_the_books=booked,
        booked_share=ratio(booked, house["stock"]),
        occupancy=house["occupancy"].loc[: pd.Timestamp(last)],  # later nights have only the ends of earlier stays
        pace=booked - pace["last_year"],
    )
