"""Whether an amount is for a night or the stay, and for one room or all. Its header says, and its sizes are a check."""

import numpy as np
import pandas as pd

from ..parsing.headers import WITH_UNIT
from ..parsing.names import header_key
from ..schema.reservations import MEANINGS, VAGUE_PRICES
from . import words
from .context import NAME, Context

PRICES = ("rate", "total")
# Whether the amount covers the whole stay, and whether it covers all rooms.
COVERS = {"nightly": (False, False), "total": (True, True), "room_total": (True, False), "nightly_total": (False, True)}
VAGUE = set(map(header_key, VAGUE_PRICES.split("|")))
LEAST_STAYS = 20
STANDARD_ERRORS = 3


def nightly_rates(rows: pd.DataFrame, context: Context) -> pd.Series:
    """Per room and night. The total is used where there is no rate."""
    rates = pd.Series(np.nan, rows.index)
    for name in PRICES:
        if (rates.isna() & (rows[name].abs() > 0)).any():
            stay, all_rooms = COVERS[_basis(name, rows, context)]
            rates = rates.fillna(rows[name] / rows["priced_nights"] ** stay / rows["rooms"] ** all_rooms)
        rates = rates.mask(rates.isna() & (rows[name] == 0), 0)
    kind = context.settings.repeated_ids
    if kind is None and grows_with(rates, rows["id_rooms"], rows):
        kind = context.inferred["repeated_ids"] = "rooms_one_price"
        context.note("Each room of a reservation repeats the price of them all, so that price was divided.")
    return rates / rows["id_rooms"] if kind == "rooms_one_price" else rates


def _basis(name: str, rows: pd.DataFrame, context: Context) -> str:
    header, amounts = context.headers[name], rows[name]
    setting = f"price.{header}"
    if known := context.settings.meaning("price", header) or context.inferred.get(setting):
        return known
    unit = WITH_UNIT.fullmatch(header)
    mapped = header_key(context.settings.mapping(NAME).get(name, "")) == header_key(header)
    vague = not mapped and header_key(unit[1] if unit else header) in VAGUE
    vague |= name == "total" and bool(rows["by_night"].any())
    claimed = name == "total"
    stay = grows_with(amounts, rows["priced_nights"], rows, rows["rooms"])
    doubt = None
    if stay is None and vague and (rows["priced_nights"] > 1).any():
        doubt = "could be for one night or for the whole stay, and the stays do not show which"
    elif stay is None and vague and (rows["rooms"] > 1).any():
        doubt = "could be for one room or for them all"
    elif (
        stay
        and not claimed
        and (mapped or not grows_with(amounts, rows["priced_nights"], rows, rows["rooms"], by_day=True))
    ):
        doubt = "should be a nightly rate, but it grows with the nights, as a total does"
    elif stay is False and claimed and not vague:
        doubt = "should be a total, but it does not grow with the nights"
    if doubt:
        words.ask("price", header, f'The column "{header}" {doubt}.', context.report)
        context.report.raise_faults()
    shown, stay = stay is not None, claimed if stay is None else stay
    all_rooms = grows_with(amounts / rows["priced_nights"] ** stay, rows["rooms"], rows, by_day=not (claimed or stay))
    covers = (stay, (stay or (claimed and rows["by_night"].any())) if all_rooms is None else all_rooms)
    basis = next(basis for basis in COVERS if COVERS[basis] == covers)
    if (vague and shown) or basis != ("total" if claimed else "nightly"):
        context.inferred[setting] = basis
        context.note(f'Read "{header}" as the price {MEANINGS["price"][basis].lower()}, going by how it varies.')
    return basis


def grows_with(
    amounts: pd.Series, count: pd.Series, rows: pd.DataFrame, *alike: pd.Series, by_day: bool = False
) -> bool | None:
    """True if the amounts rise in proportion to the count, False if they stay level, and None if that is not clear.

    The slope of log amount on log count is near 1 or near 0. Long stays and large parties come in the high season, so
    it is fitted among like stays: those of one type and segment that arrive on one day, or failing that in one month.
    `by_day` allows only the first, which is proof enough to overrule a header.
    """
    paid = (amounts > 0) & (count > 0)
    if paid.sum() < LEAST_STAYS or count[paid].nunique() < 2:
        return None
    logs = np.log(pd.DataFrame({"x": count[paid], "y": amounts[paid]}))
    kind = logs.groupby([key[paid] for key in (rows["room_type"], rows["segment"], *alike)], dropna=False).ngroup()
    for period in "D" if by_day else "DM":
        groups = logs.groupby([kind, rows["arrival"][paid].to_numpy().astype(f"datetime64[{period}]").astype("int64")])
        x, y = (logs - groups.transform("mean")).to_numpy().T
        freedom = len(x) - groups.ngroups - 1
        if freedom < LEAST_STAYS / 2 or x @ x < 1:
            continue
        slope = x @ y / (x @ x)
        error = np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x))
        if abs(slope - 0.5) > STANDARD_ERRORS * error and (slope < 0.35 or abs(slope - 1) < 0.3):
            return bool(slope > 0.5)
    return None
