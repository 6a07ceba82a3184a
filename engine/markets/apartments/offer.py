"""An apartment building's tables as products (leases) and resources (a unit type in a week)."""

import numpy as np
import pandas as pd

from ...notes import Note
from ...optimize.arrays import Mask
from ...tables import Property, as_of
from ...wording import counted, shortlist
from ..cross import dated_cross_effects
from ..market import Offer
from ..terms import product_terms, segment_values, still_to_come
from .horizon import YEAR, horizon_charges
from .weeks import WEEK, Calendar, lease_ends, weekly_inventory


def offer(prop: Property, horizon_charge: bool = True) -> Offer:
    """The products also have `expires`, `make_ready_weeks` and `horizon_charge` (for the whole lease).

    Money that falls on a whole lease is spread over its months in `cost`, so the optimiser needs nothing new.
    """
    rows, left_out = still_to_come(prop)
    products, assumptions = product_terms(prop, rows)
    calendar = Calendar.of(prop)
    renewal = _renewals(prop, products)
    products = _with_turnover(prop, products, renewal, calendar)
    cross, unused = dated_cross_effects(prop, products, "move_in_shift", "term_shift", WEEK)

    charge = horizon_charges(prop, products, _past_seasons(prop, calendar), calendar) if horizon_charge else 0.0
    products = products.assign(horizon_charge=charge, cost=products["cost"] + charge / products["term"])
    inventory, _ = weekly_inventory(prop, products, calendar, calendar.weeks)
    cautions = (
        *_rent_roll(prop),
        *_full_months(prop),
        *_excess_renewals(prop, products, renewal),
        *_short_forecast(prop, products, calendar),
        *_margin_notes(products),
    )
    return Offer(products, inventory, cross, (*left_out, *assumptions, *cautions, *unused))


def _renewals(prop: Property, products: pd.DataFrame) -> Mask:
    """What the product's `segments` row says, else what another row of its segment says, else its name."""
    segments = prop.tables["segments"]
    flags = segments[["segment"]].assign(renewal=segments["renewal"].astype(float))
    own = pd.Series(segment_values(flags, "renewal", products["segment_row"].to_numpy(), np.nan))
    of_segment = products["segment"].map(flags.groupby("segment")["renewal"].first()).astype(float)
    by_name = products["segment"].str.contains("renew", case=False).astype(float)
    return own.fillna(of_segment).fillna(by_name).to_numpy() > 0


def _with_turnover(prop: Property, products: pd.DataFrame, renewal: Mask, calendar: Calendar) -> pd.DataFrame:
    """Only a new resident needs the unit made ready. Every lease saves the vacancy cost of its weeks."""
    units = prop.tables["units"].set_index("unit_type").loc[products["unit_type"]]
    products = products.assign(
        expires=lease_ends(products), make_ready_weeks=np.where(renewal, 0, units["make_ready_weeks"])
    )
    occupied = (calendar.day(products["expires"]) + 1 - calendar.day(products["move_in"])) / 7
    per_lease = np.where(renewal, 0, units["make_ready_cost"]) - occupied * units["vacancy_cost"].to_numpy()
    return products.assign(cost=products["cost"] + per_lease / products["term"])


def _past_seasons(prop: Property, calendar: Calendar) -> pd.DataFrame:
    """Rows from before `as_of`, a year on, for the weeks of the year that the rows still to come do not reach."""
    rows = prop.tables["lease_forecast"]
    rows = rows[calendar.week(rows["move_in"]) < 0]
    rows = rows.assign(move_in=rows["move_in"] + YEAR * WEEK)
    products, _ = product_terms(prop, rows[calendar.week(rows["move_in"]) >= calendar.span])
    return _with_turnover(prop, products, _renewals(prop, products), calendar)


def _rent_roll(prop: Property) -> list[Note]:
    expirations, warnings = prop.tables["expirations"], []
    if expirations.empty:
        warnings.append(
            Note(
                "assumption",
                "expirations",
                "There are no existing leases (the expirations table), so every unit is taken as vacant.",
            )
        )
    if ended := expirations.loc[expirations["date"] < as_of(prop) - pd.Timedelta(days=1), "leases"].sum():
        warnings.append(
            Note(
                "assumption",
                "expirations",
                f"Taken as vacant: the units of {counted(ended, 'lease')} that ended before {as_of(prop):%Y-%m-%d}. "
                "Give residents who have stayed on a later date in the expirations table.",
            )
        )
    return warnings


def _full_months(prop: Property) -> list[Note]:
    cap, expirations = prop.settings.max_expirations_per_month, prop.tables["expirations"]
    if cap is None:
        return []
    running = expirations[expirations["date"] >= as_of(prop)]
    ending = running.groupby(running["date"].dt.to_period("M"))["leases"].sum()
    names = [f"{month.strftime('%b %Y')} has {count:,}" for month, count in ending[ending > cap].items()]
    if not names:
        return []
    return [
        Note(
            "capacity",
            "max_expirations_per_month",
            f"Existing leases already exceed the cap of {cap:g} expirations a month (max_expirations_per_month), "
            f"so no more may end in these months: {shortlist(names)}.",
        )
    ]


def _excess_renewals(prop: Property, products: pd.DataFrame, renewal: Mask) -> list[Note]:
    """Until the plan's own leases begin to end, only existing ones can be renewed."""
    expirations, until = prop.tables["expirations"], products["expires"].min()
    wanted = products[renewal & (products["move_in"] <= until)].groupby("unit_type")["reference_demand"].sum()
    ending = expirations[expirations["date"] <= until].groupby("unit_type")["leases"].sum()
    ending = ending.reindex(wanted.index, fill_value=0)
    names = [f"{name}, {wanted[name]:,.1f} against {ending[name]:,}" for name in wanted.index[wanted > ending + 1e-9]]
    if not names:
        return []
    return [
        Note(
            "capacity",
            "expirations",
            f"More renewals are forecast by {until:%Y-%m-%d} than there are leases ending: {shortlist(names)}.",
        )
    ]


def _short_forecast(prop: Property, products: pd.DataFrame, calendar: Calendar) -> list[Note]:
    covered = calendar.span - calendar.week(prop.tables["lease_forecast"]["move_in"]).min()
    if covered >= YEAR or calendar.day(products["expires"]).max() < 7 * calendar.span:
        return []
    return [
        Note(
            "input",
            "lease_forecast",
            f"The lease forecast covers {counted(covered, 'week')}, less than a year, which is too short to value the "
            "weeks after it. They are taken to be like these, so if demand is seasonal even the first rents may be "
            "far off. Give 52 weeks of move-ins.",
        )
    ]


def _margin_notes(products: pd.DataFrame) -> list[Note]:
    if not products["horizon_charge"].any():
        return []
    return [
        Note(
            "assumption",
            "lease_forecast",
            f"Margin is net of a charge for the weeks that leases run past the last move-in, "
            f"{products['move_in'].max():%Y-%m-%d}: what those weeks would be worth if the forecast repeated. "
            "Use it to compare plans, not as a budget.",
        )
    ]
