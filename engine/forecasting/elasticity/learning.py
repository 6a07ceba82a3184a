"""From a hotel's books and what it had on sale, to the elasticities and bounds that its plan uses."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..books import books_on
from ..starting_values import CEILING_PCT, FLOOR_PCT, OTHERWISE, starting_elasticity
from .design import TESTED_DAYS, monday_of
from .exposure import cells
from .line import best_level, share
from .measurement import INTERVAL, USEFUL_INFORMATION, Measurement, measure
from .on_sale import OnSale, latest
from .posterior import GUESS_RANGE
from .restating import restated
from .starting import balancing_factor

NARROWING = ["room_type", "days_left_from", "days_left_to"]
SHIFTS = (0.75, 1.4)  # how far evidence may carry the default floor and ceiling
PAYBACK_WEEKS = 52


@dataclass(frozen=True, eq=False)
class Learnt:
    segments: pd.DataFrame  # the table to plan with
    restated: pd.DataFrame  # `usual` and `weight`, for some of the reservations
    response: pd.DataFrame  # dates by segments: demand at the rates on sale, as a share of that at the usual ones
    frames: dict[str, pd.DataFrame]  # for `Property.derived`


def learn(
    rows: pd.DataFrame,
    day: date,
    counts: pd.DataFrame,
    on_sale: pd.DataFrame,
    own: pd.DataFrame,
    filled: pd.DataFrame,
    stays: pd.DataFrame,
    full: float,
) -> Learnt:
    """`rows` are the reservations as the forecast counts them. `filled` is the segments table `own` with its defaults.
    `stays` are from before Rackrate set the rates, and `full` is their `full_share`.
    """
    given = own.reindex(filled.index)
    guessed = given["elasticity"].isna() & (filled["elasticity"] > 0)
    terms = _terms(filled, guessed, stays)
    terms["starting"] = (terms["shape"] * balancing_factor(terms.assign(elasticity=terms["shape"]), full)).round(2)

    found = _measured(rows, monday_of(day), counts, on_sale, terms) if on_sale["step"].any() else None
    terms = (
        terms.join(found.segments.set_index("segment"))
        if found
        else terms.assign(**dict.fromkeys([*INTERVAL, "bookings"], np.nan))
    )
    terms["learnt"] = terms["measured"].fillna(terms["starting"])
    terms["used"] = terms["elasticity"].mask(terms["guessed"], terms["learnt"])

    shift = filled["segment"].map(_shifts(terms)).fillna(1)
    segments = filled.assign(
        elasticity=filled["elasticity"].mask(guessed, filled["segment"].map(terms["learnt"])),
        floor_pct=filled["floor_pct"].mask(
            given["floor_pct"].isna() & (filled["floor_pct"] == FLOOR_PCT), (FLOOR_PCT * shift.clip(upper=1)).round()
        ),
        ceiling_pct=filled["ceiling_pct"].mask(
            given["ceiling_pct"].isna() & (filled["ceiling_pct"] == CEILING_PCT), (CEILING_PCT * shift.clip(1)).round()
        ),
    )
    entered = given[["elasticity", "contract_rate"]].notna().any(axis=1)[terms["row"]].to_numpy()
    frames = {"elasticities": _sources(terms, entered, found), "testing": _testing(rows, day, terms, found)}
    if found:
        frames |= {"test_progress": found.progress, "test_sides": found.sides}
    return Learnt(segments, _restated(rows, day, on_sale, terms), _response(on_sale, day, counts, terms), frames)


def _terms(filled: pd.DataFrame, guessed: pd.Series, stays: pd.DataFrame) -> pd.DataFrame:
    """By segment, from its general row: the `base` at the head of its chain, and its rate's `scale` to that one's."""
    rows = filled.assign(guessed=guessed, row=filled.index)
    terms = rows[rows[NARROWING].isna().all(axis=1)].drop_duplicates("segment").set_index("segment")
    fixed = terms["based_on"].isna() & ((terms["elasticity"] == 0) | terms["contract_rate"].notna())
    base, scale = terms.index.to_series(), pd.Series(1.0, terms.index)
    for _ in range(len(terms)):
        if (leader := base.map(terms["based_on"])).isna().all():
            break
        scale *= 1 - base.map(terms["discount_pct"]).where(leader.notna()).fillna(0) / 100
        base = leader.fillna(base)
    nights = (stays["rooms"] * stays["nights"]).where(stays["cancelled_on"].isna(), 0)
    revenue, nights = (
        each.groupby(stays["segment"]).sum().reindex(terms.index, fill_value=0)
        for each in (nights * stays["rate"], nights)
    )
    moving = base.isin(terms.index[~fixed])
    return terms.assign(
        base=base.where(moving),
        scale=scale,
        shape=pd.Series([starting_elasticity(name) or OTHERWISE for name in terms.index], terms.index),
        kept=revenue * (1 - terms["commission_pct"].fillna(0) / 100) * moving,
        costs=nights * terms["cost"].fillna(0) * moving,
    )


def _by_segment(terms: pd.DataFrame, segments: pd.Index) -> tuple[pd.Index, pd.DataFrame, np.ndarray]:
    """The books' segments and then any base that has no bookings; their terms; and the position of each one's base."""
    names = segments.append(terms.index.difference(segments))
    terms = terms.reindex(names)
    return names, terms, names.get_indexer(terms["base"])


def _measured(
    rows: pd.DataFrame, day: date, counts: pd.DataFrame, on_sale: pd.DataFrame, terms: pd.DataFrame
) -> Measurement | None:
    """As of a Monday, so that the estimate moves once a week."""
    books = books_on(rows, day)
    names, terms, base = _by_segment(terms, books.segments)
    sale = OnSale.of(on_sale, day, names, books.room_types)
    if not sale.step.any():
        return None
    rooms = counts.set_index("room_type")["rooms"][books.room_types].to_numpy(float)
    return measure(cells(books, rooms, sale, base), terms["starting"][base >= 0], day)


def _restated(rows: pd.DataFrame, day: date, on_sale: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    if on_sale.empty:
        return pd.DataFrame(columns=["usual", "weight"], dtype=float)
    books = books_on(rows, day)
    names, terms, base = _by_segment(terms, books.segments)
    sale = OnSale.of(on_sale, day, names, books.room_types)
    found = restated(books, sale, base, terms["scale"].to_numpy(), terms["used"].to_numpy())
    return found.set_axis(books.labels[found.index])


def _response(on_sale: pd.DataFrame, day: date, counts: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    rows = latest(on_sale, day).dropna(subset=["rate", "usual_rate"])
    if rows.empty:
        return pd.DataFrame()
    rooms = rows["room_type"].map(counts.set_index("room_type")["rooms"]).fillna(0) + 1e-9
    sums = rows[["rate", "usual_rate"]].mul(rooms, axis=0).groupby([rows["date"], rows["segment"]]).sum()
    levels = (sums["rate"] / sums["usual_rate"]).unstack().reindex(columns=terms["base"].fillna("")).fillna(1)
    return pd.DataFrame(share(terms["used"].to_numpy(), levels.to_numpy(float)), levels.index, terms.index)


def _shifts(terms: pd.DataFrame) -> pd.Series:
    """By base segment: the best level of its rates by the evidence, over that before it."""
    kept = terms["kept"] + 1e-9
    moved = terms["learnt"].where(terms["guessed"], terms["starting"])
    sums = pd.DataFrame({"kept": kept, "costs": terms["costs"], "now": kept * moved, "then": kept * terms["starting"]})
    sums = sums.groupby(terms["base"]).sum()
    now, then = (best_level(sums[name] / sums["kept"], sums["costs"] / sums["kept"]) for name in ("now", "then"))
    return (now / then).clip(*SHIFTS)


def _sources(terms: pd.DataFrame, entered: np.ndarray, found: Measurement | None) -> pd.DataFrame:
    """The rows of elasticities.csv; the range from `least` to `most` that uplift is given over; and `too_early`."""
    measured, used = terms["measured"].notna(), terms["used"]
    table = terms[["used"]].assign(
        source=np.select([entered, measured & terms["guessed"]], ["entered", "measured"], "starting"),
        **terms[INTERVAL],
        bookings=terms["bookings"].fillna(0).astype(int),
        least=np.minimum(terms["low"].fillna(used * GUESS_RANGE[0]), used),
        most=np.maximum(terms["high"].fillna(used * GUESS_RANGE[1]), used),
        too_early=terms["base"].notna() & (found is None or found.information < USEFUL_INFORMATION),
    )
    return table.reset_index().astype({"source": "str"})


def _testing(rows: pd.DataFrame, day: date, terms: pd.DataFrame, found: Measurement | None) -> pd.DataFrame:
    """One row: the `bookings` and `margin` of a week that tests could reach, the `information` gathered over `weeks`,
    and whether it is `enough`.
    """
    recent = rows[
        (rows["cancelled_on"].isna() & (rows["booked_on"] >= pd.Timestamp(day) - pd.Timedelta(days=364)))
        & (rows["segment"].isin(terms.index[terms["base"].notna()]) & (rows["rate"] > 0))
        & (rows["arrival"] - rows["booked_on"] < pd.Timedelta(days=TESTED_DAYS))
    ]
    first = recent["arrival"].min() if len(recent) else pd.Timestamp(day)
    weeks = np.clip((pd.Timestamp(day) - max(first, rows["arrival"].min())).days / 7, 1, 52)
    cost, commission = terms[["cost", "commission_pct"]].reindex(recent["segment"]).fillna(0).to_numpy(float).T
    margin = (recent["rate"] * (1 - commission / 100) - cost) @ (recent["rooms"] * recent["nights"])
    bookings = len(recent.drop_duplicates(["booked_on", "arrival", "nights", "segment", "room_type", "rate"])) / weeks
    information = found.information if found else 0.0
    # Testing pays while the error that it removes would cost more, over a year, than the steps do. Both are
    # quadratic in a rate's distance from its best, so the size of the step drops out.
    typical = np.average(terms["starting"], weights=terms["kept"] + 1e-9)
    needed = max(np.sqrt(bookings * PAYBACK_WEEKS) / (2 * typical**2), USEFUL_INFORMATION)
    row = {
        "bookings": bookings,
        "margin": margin / weeks,
        "information": information,
        "weeks": found.weeks if found else 0.0,
        "enough": information >= needed,
    }
    return pd.DataFrame([row])
