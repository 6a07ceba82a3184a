"""What a hotel's reservations suggest for the terms that it has left empty."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from ...tables.parsing.names import name_key
from ..books import known_on
from ..starting_values import CEILING_PCT, FLOOR_PCT, OTHERWISE, starting_elasticity

DIRECT = re.compile(r"(?i)\b(direct|dire[kc]?t[oa]?|bar|rack|retail|transient|public|web(site)?|individual)\b")
ONLINE = re.compile(r"(?i)\b(otas?|online|booking\.?com|expedia|airbnb|agoda|internet)\b")
LEAST_STAYS = 30
LEAST_AGREEING = 3  # stays, before the figure that most of them paid is taken for an agreed rate
MOST_DISCOUNT_PCT = 90


def sample(rows: pd.DataFrame, day: date) -> pd.DataFrame:
    """The paid reservations of the year before the quarter of `day` began, so that every day of it sees the same.

    A segment or room type that has too few of those is taken as it is now.
    """
    start = pd.Timestamp(day).to_period("Q").start_time
    earlier = known_on(rows, start.date())
    earlier = earlier[(earlier["rate"] > 0) & (earlier["booked_on"] >= start - pd.Timedelta(days=364))]
    new = np.zeros(len(rows), bool)
    for column in ("segment", "room_type"):
        counts = earlier[column].value_counts()
        new |= ~rows[column].isin(counts.index[counts >= (LEAST_STAYS if column == "segment" else 1)]).to_numpy()
    scarce = known_on(rows[new], day).query("rate > 0")
    return pd.concat([earlier[~earlier.index.isin(scarce.index)], scarce])


@dataclass(frozen=True, eq=False)
class Paid:
    """The stays that the defaults go by, with the `premiums` that they show."""

    stays: pd.DataFrame

    @cached_property
    def by_room_type(self) -> pd.Series:
        return premiums(self.stays, "room_type", "segment")

    @cached_property
    def by_segment(self) -> pd.Series:
        return premiums(self.stays, "segment", "room_type")


def premiums(stays: pd.DataFrame, column: str, alike: str) -> pd.Series:
    """The log of each segment's or room type's rate, among stays in the same week that share the column `alike`."""
    if stays.empty:
        return pd.Series(dtype=float)
    week = stays["arrival"].to_numpy("datetime64[W]").astype("int64")
    cells = np.log(stays["rate"]).groupby([stays[column], stays[alike], week]).agg(["median", "size"])
    group, names = pd.factorize(cells.index.get_level_values(0))
    like = cells.groupby(level=[1, 2]).ngroup().to_numpy()
    logs, weight, effect = cells["median"].to_numpy(), cells["size"].to_numpy(), np.zeros(len(names))
    for _ in range(50):  # a two-way fit, by turns
        level = np.bincount(like, weight * (logs - effect[group])) / np.bincount(like, weight)
        effect = np.bincount(group, weight * (logs - level[like])) / np.bincount(group, weight)
    return pd.Series(effect, names)


def room_order(paid: Paid, types: Sequence[str]) -> list[str]:
    """The types that have been sold, from the one that earns least."""
    earned = paid.by_room_type
    return sorted((name for name in types if name in earned.index), key=lambda name: (round(earned[name], 3), name))


def with_upgrades(rooms: pd.DataFrame, order: Sequence[str]) -> pd.DataFrame:
    """A type that has no row is upgraded to the next in `order`, which then costs no less."""
    onward = dict(zip(map(name_key, rooms["room_type"]), rooms["upgrade_to"].fillna("").map(name_key), strict=True))
    added = []
    for name, better in pairwise(order):
        key, step = name_key(name), name_key(better)
        while step and step != key:
            step = onward.get(step, "")
        if key not in onward and not step:  # the user's own paths may lead back to it
            onward[key] = name_key(better)
            added.append({"room_type": name, "upgrade_to": better, "min_gap": 0.0})
    return _appended(rooms, added)


def is_public(segment: str) -> bool:
    return bool(DIRECT.search(segment) or ONLINE.search(segment))


def with_terms(own: pd.DataFrame, names: Sequence[str], paid: Paid, published: pd.DataFrame) -> pd.DataFrame:
    """The segments table, with a row for each of `names` and its empty cells filled. The user's rows come first.

    Discounts and contract rates go by what was `paid`. A contract that is among the `published` nights keeps its rate.
    """
    spelling = {name_key(name): name for name in names}
    rows = own.assign(
        **{
            c: own[c].map(lambda n: spelling.get(name_key(n), n), "ignore").astype("str")
            for c in ("segment", "based_on")
        }
    )
    general = rows[["room_type", "days_left_from", "days_left_to"]].isna().all(axis=1)
    rows = _appended(rows, [{"segment": name} for name in names if name not in set(rows["segment"][general])])
    starting = rows["segment"].map(starting_elasticity).mask(rows["contract_rate"].notna(), 0)
    # A segment that was given a base is no contract, whatever its name suggests.
    starting = starting.mask((starting == 0) & rows["based_on"].notna(), OTHERWISE)
    rows["elasticity"] = rows["elasticity"].fillna(starting)
    alone = rows["based_on"] == rows["segment"]
    rows["based_on"] = rows["based_on"].mask(alone)
    contract = rows["based_on"].isna() & ((rows["elasticity"] == 0) | rows["contract_rate"].notna())

    free = ~contract & rows["based_on"].isna() & rows["segment"].isin(names)
    leaders = set(rows["based_on"].dropna())
    sizes = paid.stays["segment"].value_counts()
    candidates = sorted(set(rows["segment"][free]) - set(rows["segment"][~free]))
    if candidates:
        base = max(candidates, key=lambda n: (n in leaders, bool(DIRECT.search(n)), is_public(n), sizes.get(n, 0)))
        rows["based_on"] = rows["based_on"].mask(free & ~alone & ~rows["segment"].isin([base, *leaders]), base)
    rows["discount_pct"] = rows["discount_pct"].fillna(_discounts(rows, paid.by_segment))
    bounded = rows["based_on"].isna() & ~contract
    rows["floor_pct"] = rows["floor_pct"].mask(
        bounded & rows["floor_pct"].isna() & ~(rows["ceiling_pct"] < FLOOR_PCT), FLOOR_PCT
    )
    rows["ceiling_pct"] = rows["ceiling_pct"].mask(
        bounded & rows["ceiling_pct"].isna() & ~(rows["floor_pct"] > CEILING_PCT), CEILING_PCT
    )
    return _with_contract_rates(rows, contract & rows["contract_rate"].isna(), paid, published)


def _discounts(rows: pd.DataFrame, levels: pd.Series) -> pd.Series:
    """In whole per cent. Public channels share one rate."""
    own, base = (levels.reindex(rows[column]).to_numpy() for column in ("segment", "based_on"))
    usual = pd.Series(100 * (1 - np.exp(own - base)), rows.index).round().clip(-100, MOST_DISCOUNT_PCT).fillna(0) + 0.0
    public = rows["segment"].map(is_public).astype(bool) & rows["based_on"].fillna("").map(is_public).astype(bool)
    return usual.mask(public, 0).where(rows["based_on"].notna())


def _with_contract_rates(rows: pd.DataFrame, wanted: pd.Series, paid: Paid, published: pd.DataFrame) -> pd.DataFrame:
    """A contract that has only a general row gains one for each room type in which its rate is another."""
    wanted, added = wanted & rows["segment"].isin(paid.by_segment.index), []
    if not wanted.any():
        return rows
    levels = paid.by_room_type.sort_index().sort_values(kind="stable")
    for at, row in rows[wanted].iterrows():
        own, on_sale = (frame[frame["segment"] == row["segment"]] for frame in (paid.stays, published))
        main = own["room_type"].value_counts().sort_index().idxmax()
        rates = _contract_rates(own, main, on_sale, levels)
        chosen = main if pd.isna(row["room_type"]) else row["room_type"]
        rows.loc[at, "contract_rate"] = usual = rates.rename(name_key).get(name_key(chosen), rates[main])
        if (rows["segment"] == row["segment"]).sum() == 1:
            added += [{**row, "room_type": n, "contract_rate": rate} for n, rate in rates.items() if rate != usual]
    return _appended(rows, added)


def _contract_rates(own: pd.DataFrame, main: str, on_sale: pd.DataFrame, levels: pd.Series) -> pd.Series:
    """By room type. `levels` are the types' premiums in the whole house, from the least.

    A type that shows no agreed rate takes its premium over the main one, and keeps its place in the order. Its own
    median would say more of the season in which it was sold.
    """
    paid, known = own.groupby("room_type")["rate"], pd.Series(np.nan, levels.index)
    known[main] = max(round(paid.median()[main]), 1)
    spelling = {name_key(name): name for name in levels.index}
    repeated = [(name, rates) for name, rates in paid if len(rates) >= LEAST_AGREEING or name == main]
    for name, rates in (*repeated, *on_sale.groupby("room_type")["rate"]):
        if agreed := _prevailing(rates):
            known[spelling.get(name_key(str(name)), name)] = agreed
    within = premiums(own, "room_type", "segment")
    over = (within - within[main])[paid.size() >= LEAST_STAYS].reindex(known.index).fillna(levels - levels[main])
    guessed = (known[main] * np.exp(over)).round().where(known.isna()).cummax()
    return known.fillna(guessed.clip(upper=known.bfill()).clip(known.ffill()).clip(1))


def _prevailing(rates: pd.Series) -> float | None:
    """The figure that more than half of them have, if there is one."""
    shares = rates.round(2).value_counts(normalize=True)
    return float(shares.index[0]) if shares.iloc[0] > 0.5 else None


def _appended(rows: pd.DataFrame, added: list[dict]) -> pd.DataFrame:
    first = int(rows.index.max()) + 1 if len(rows) else 2
    flags = dict.fromkeys(rows.select_dtypes("bool"), False)
    more = pd.DataFrame([flags | row for row in added], range(first, first + len(added)), rows.columns)
    return pd.concat([rows, more.astype(rows.dtypes)])
