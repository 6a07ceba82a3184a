"""Bookings made under the tests, beside the chance that guests had to make them.

A stay counts on a morning when it is open and each of its nights has rooms to spare. That is known before the day's
guests arrive, so leaving the others out keeps sell-outs and restrictions from passing for a response to price.
"""

from datetime import timedelta

import numpy as np
import pandas as pd

from ..books import GROUP_ROOMS, Books, by_night, ratio, sum_at
from .design import TESTED_DAYS, week_of
from .on_sale import OnSale

EVIDENCE_DAYS = 2 * 364  # guests change
RUN_IN_DAYS = 56  # bookings from before the first test tell how popular each date is
LONGEST_STAY, LEAST_LENGTH_SHARE = 14, 0.01
SPARE_SHARE, FEW_ROOMS = 0.02, 12  # with fewer left than this share and two more, a type may sell out in the day
DEVIATIONS, LEAST_STAYS, LEAST_FOLLOWED, MOSTLY = 3, 30, 0.3, 0.9  # for judging whether steps reached the guests
RATE_SCATTER = 0.3  # a rate further than this from the usual difference to the card counts as this far


def cells(books: Books, rooms: np.ndarray, sale: OnSale, base: np.ndarray) -> pd.DataFrame:
    """A row for each `segment`, arrival `week` and booking `period` (its first day), with the `bookings` that have not
    cancelled, their `exposure` up to a factor, and the mean `level` and `step` of the stays on sale.

    `rooms` is by room type. `base` is the segment whose rate each one follows, or -1 for a contract.
    """
    tested = sale.since[sale.step[:-1] != 0]
    first = max(int(tested.min()) - RUN_IN_DAYS, -EVIDENCE_DAYS)
    first -= (books.as_of.weekday() + first) % 7
    days, leads = TESTED_DAYS - first, TESTED_DAYS + LONGEST_STAY
    spare = _spare(books, rooms, first, days + LONGEST_STAY, leads)
    stays = _decisions(books, first).assign(base=lambda rows: base[rows["segment"]]).query("base >= 0")
    followed = _followed(stays, sale)

    # A booking period begins when the week's tests were published.
    published = np.unique(sale.since[sale.since >= first])
    published = published[np.diff((published - first) // 7, prepend=-1) > 0]
    starts = np.r_[np.arange(first, max(sale.since.min(), first + 1), 7), published]
    arrival, lead = np.indices((days, TESTED_DAYS))
    booked = first + arrival - lead
    cell = arrival // 7 * len(starts) + (np.searchsorted(starts, booked, "right") - 1).clip(0)
    inside = (booked >= first) & (booked < 0)

    found = []
    for leader in np.unique(stays["base"]):
        led = sale.grid(leader, first, days + LONGEST_STAY, leads)
        terms = np.nan_to_num(sale.rate / sale.usual, nan=1).astype("f4")[led], sale.step.astype("f4")[led]
        for segment in np.unique(stays["segment"][stays["base"] == leader]):
            rows = led if segment == leader else sale.grid(segment, first, days + LONGEST_STAY, leads)
            own = stays[stays["segment"] == segment].assign(arrival=lambda own: own["day"] - first)
            sums = _on_offer(own, spare & ~sale.closed[rows], sale.min_nights[rows], *terms) * inside
            sums[1:] *= _usual_pace(sums[0], sums[1])
            bookings, exposure, level, step = (np.bincount(cell.ravel(), each.ravel()) for each in sums)
            kept = np.flatnonzero(exposure > 0)
            columns = {
                "segment": sale.segments[segment],
                "week": week_of(books.as_of + timedelta(first)) + kept // len(starts),
                "period": starts[kept % len(starts)],
                "bookings": bookings[kept],
                "exposure": exposure[kept],
                "level": level[kept] / exposure[kept],
                "step": followed * step[kept] / exposure[kept],
            }
            found.append(pd.DataFrame(columns))
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=["segment"])


def _decisions(books: Books, first: int) -> pd.DataFrame:
    """Paid reservations that stand, each with its `count`. A group is one decision."""
    rows = books.rows[books.rows["notice"].isna()].query("rate > 0 and day - lead >= @first")
    rows = rows[rows["lead"].between(0, TESTED_DAYS - 1) & (rows["nights"] <= LONGEST_STAY)]
    together = rows.groupby(["day", "lead", "nights", "segment", "room_type"])["rooms"].transform("size")
    return rows.assign(count=np.where(together >= GROUP_ROOMS, 1 / together, 1.0))


def _spare(books: Books, rooms: np.ndarray, first: int, nights: int, leads: int) -> np.ndarray:
    """By room type, night and days before it: whether rooms were to spare that morning."""
    rows = books.rows[["day", "nights", "lead", "notice", "rooms", "room_type"]].query("day + nights > @first")
    each, shape = by_night(rows), (len(rooms), nights, leads + 1)

    def before(notice: pd.Series) -> np.ndarray:
        ahead = (each["night"] - each["day"] + notice).fillna(-1).clip(upper=leads)
        made = sum_at(shape, (each["room_type"], each["night"] - first, ahead), each["rooms"])
        return made[:, :, ::-1].cumsum(axis=2)[:, :, ::-1][:, :, 1:]

    needed = np.where(rooms < FEW_ROOMS, 1, 2 + np.floor(SPARE_SHARE * rooms))
    return before(each["lead"]) - before(each["notice"]) <= (rooms - needed)[:, None, None]


def _on_offer(
    own: pd.DataFrame, free: np.ndarray, least: np.ndarray, level: np.ndarray, step: np.ndarray
) -> np.ndarray:
    """By arrival and lead: one segment's bookings of the stays that count; the share of its usual stays that count;
    and that share times their level, and times their step. The arrays are as `OnSale.grid` lays them out.
    """
    types, days, leads = len(free), free.shape[1] - LONGEST_STAY, TESTED_DAYS
    mix = sum_at((LONGEST_STAY, types), (own["nights"] - 1, own["room_type"]), own["count"]) / own["count"].sum()
    mix = (mix * (mix.sum(axis=1, keepdims=True) >= LEAST_LENGTH_SHARE)).astype("f4")
    sums, running = np.zeros((4, days, leads)), np.zeros((2, types, days, leads), "f4")
    through = np.ones((types, days, leads), bool)
    for later in range(int(np.flatnonzero(mix.any(axis=1)).max()) + 1):
        night = np.s_[:, later : later + days, later : later + leads]
        through &= free[night]
        running[0] += level[night]
        running[1] += step[night]
        if mix[later].any():
            counts = through & (least[:, :days, :leads] <= later + 1)
            made = own[own["nights"] == later + 1]
            places = made["arrival"], made["lead"]
            sums[0] += sum_at((days, leads), places, made["count"] * counts[made["room_type"], *places])
            offered = counts * mix[later][:, None, None]
            sums[1] += offered.sum(axis=0)
            sums[2:] += np.einsum("tdl,vtdl->vdl", offered, running) / (later + 1)
    return sums


def _usual_pace(bookings: np.ndarray, offered: np.ndarray) -> np.ndarray:
    """By arrival and lead: the booking curve times the weekday's share."""
    curve = ratio(bookings.sum(axis=0), offered.sum(axis=0))
    weekday = np.arange(len(bookings)) % 7
    made, chance = (np.bincount(weekday, each.sum(axis=1)) for each in (bookings, offered * curve))
    return np.outer(ratio(made, chance)[weekday], curve)


def _followed(stays: pd.DataFrame, sale: OnSale) -> float:
    """How much of each step reached the rates that guests paid: 0 until those show it, because a card that was never
    loaded must not read as guests who ignore price.
    """
    asked = sale.over_stays(stays).query("step != 0").dropna()
    stays = stays.loc[asked.index]
    alike, over = [stays["segment"], stays["day"] // 7], np.log(stays["rate"] / asked["rate"])
    over = (over - over.groupby(alike).transform("median")).clip(-RATE_SCATTER, RATE_SCATTER)
    over, step = (each - each.groupby(alike).transform("mean") for each in (over, asked["step"]))
    if len(step) < LEAST_STAYS or (size := float(step @ step)) < 1e-9:
        return 0.0
    slope = float(step @ over) / size
    doubt = DEVIATIONS * float(np.linalg.norm(step * (over - slope * step))) / size
    return 0.0 if slope <= max(doubt, LEAST_FOLLOWED) else slope if slope + doubt < MOSTLY else 1.0
