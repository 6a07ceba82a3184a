"""A hotel that has reservations, made into one that can be solved."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ...cache import LRUCache
from ...kinds import HOTEL
from ...notes import Note
from ...tables import TABLES, Property, Settings, match_segments
from ...tables.books.rows import dated, last_booking
from ...tables.importing.assembly import assemble
from ...tables.parsing.names import name_key
from ...tables.property import frame_digest
from ...tables.report import Report, listed, refusal
from ...tables.schema.columns import conform
from ...wording import counted, day_name
from ..basis import Basis, as_free, basis_of, free_segments, pool_segments
from ..books import books_on, known_on
from ..build import Forecast, forecast_from
from ..cautions import STALE_DAYS, require_history
from ..elasticity.learning import Learnt, learn
from ..elasticity.on_sale import latest
from ..elasticity.starting import full_share
from . import defaults
from .rooms import counts_of, in_counted_types, with_room_counts

LEAST_WHOLE_RATE = 20  # below this, rounding to whole units could move a rate by more than 2.5%
QUIET_BOOKINGS = 15  # days that should have had this many bookings, and have none, are missing from the export
OLD_RATES = pd.Timedelta(days=365)
REMEMBERED = 6


@dataclass(frozen=True, eq=False)
class _Past:
    """What the reservations say before any terms are known."""

    known: pd.DataFrame  # as the forecast counts them
    segments: list[str]  # that have had guests
    paid: defaults.Paid
    rooms: pd.DataFrame
    counts: pd.DataFrame
    full: float


_pasts: LRUCache[_Past] = LRUCache(REMEMBERED)
_bases: LRUCache[Basis] = LRUCache(2)  # each holds its own copy of the books
_forecasts: LRUCache[Forecast] = LRUCache(REMEMBERED)
_hotels: LRUCache[Property] = LRUCache(REMEMBERED)


def with_forecast(prop: Property) -> Property:
    """`prop` with a forecast, nightly capacity, and defaults for what it left empty. Any other property is unchanged.

    Solve the result, and never save it. Its `derived` has `nights`, as in `Forecast`, and `elasticities`.
    """
    if not prop.needs_forecast:
        return prop
    if prop.tables["reservations"].empty:
        raise refusal("reservations", "The export has no stays.", "Begin with a whole export.")
    prop = dated(prop)
    key = prop.digest, prop.typed_notes
    return _hotels.get(key, lambda: _made(prop))


def _made(prop: Property) -> Property:
    own, settings, day = prop.tables, prop.settings, prop.settings.as_of
    assert day is not None
    counts, digests = counts_of(prop), prop.table_digests
    names = tuple(sorted(set(own["segments"]["segment"])))
    key: tuple[Hashable, ...] = digests["reservations"], digests["rooms"], counts.to_csv(), names, day
    past = _pasts.get(key, lambda: _past(prop, day, counts, names))
    filled = defaults.with_terms(own["segments"], past.segments, past.paid, own["published_nights"])
    learnt = learn(past.known, day, counts, own["rates_on_sale"], own["segments"], filled, past.paid.stays, past.full)

    # Editing a segment's terms repeats only the part of the forecast whose restated bookings it changes.
    key += digests["events"], settings.forecast_days, settings.country, settings.inflation_pct
    key += (frame_digest(learnt.restated[["usual"]].reset_index()),)
    weights, response = learnt.restated["weight"], learnt.response
    result = _forecasts.get(
        (key, frame_digest(weights.to_frame()), frame_digest(response.reset_index())),
        lambda: forecast_from(_bases.get(key, lambda: _basis(prop, day, past, names, learnt)), weights, response),
    )
    stays, nights = (_as_table(name, result.frames[name]) for name in ("forecast", "capacity"))
    segments = learnt.segments
    if settings.round_to is None and past.paid.stays["rate"].quantile(0.05) >= LEAST_WHOLE_RATE:
        settings = replace(settings, round_to=1.0)
    # Rules that Rackrate chose must not stop a plan.
    chosen = len(past.rooms) > len(own["rooms"]) or segments["based_on"].count() > own["segments"]["based_on"].count()
    settings = replace(
        settings,
        rule_conflicts="widen" if chosen else settings.rule_conflicts,
        illustrative_elasticities=False,
    )
    stays = stays.assign(rate=(stays["rate"] * _inflation(settings, stays["arrival"])).round(2).clip(0.01))
    capacity = with_room_counts(nights, own["capacity"])
    outlook = _within_open_rooms(result.nights, capacity)
    tables = {
        **own,
        "forecast": _at_contract_rates(stays, segments, prop),
        "capacity": capacity,
        "segments": segments,
        "rooms": past.rooms,
        # The forecast has taken in the record. Only a move limit still needs today's part of it.
        "rates_on_sale": latest(own["rates_on_sale"], day)[: None if settings.max_move_pct is not None else 0],
    }
    made = Property(prop.kind, tables, settings, derived={"nights": outlook, **learnt.frames})
    made = assemble(prop.kind, {}, settings, Report(), made)
    notes = (*prop.typed_notes, *_notes(prop, day, result, learnt.frames["elasticities"]), *made.typed_notes)
    return replace(made, typed_notes=tuple(dict.fromkeys(notes)))


def _as_table(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    return conform(TABLES[HOTEL.name][name], frame.set_axis(range(2, len(frame) + 2)))


def _past(prop: Property, day: date, counts: pd.DataFrame, names: tuple[str, ...]) -> _Past:
    rows = prop.tables["reservations"]
    # Discounts, contract rates and the room order are settled when the books begin: later rates only echo them.
    began = min(day, rows["seen_on"].min().date()) if rows["seen_on"].notna().any() else day
    rows = in_counted_types(rows, counts)[0]
    rows = as_free(rows, free_segments(known_on(rows, day), names))
    recent = defaults.sample(rows, day)
    stays = recent if began == day else defaults.sample(rows, began)
    stays = pd.concat([stays, recent[~recent["segment"].isin(stays["segment"].unique())]], ignore_index=True)
    paid = defaults.Paid(stays)
    order = defaults.room_order(paid, counts["room_type"][counts["rooms"] > 0])
    rooms = defaults.with_upgrades(prop.tables["rooms"], order)
    paths = dict(zip(map(name_key, rooms["room_type"]), rooms["upgrade_to"], strict=True))
    counts = counts.assign(upgrade_to=counts["room_type"].map(name_key).map(paths).astype("str"))
    known = pool_segments(known_on(rows, day), names)[0]
    came = known["cancelled_on"].isna() & (known["rate"] > 0) & (known["arrival"] < pd.Timestamp(day))
    segments = sorted(known["segment"][came].unique())
    if not segments:  # no defaults can be chosen, so the forecast's own check would come too late
        require_history(books_on(known, day))
    return _Past(known, segments, paid, rooms, counts, full_share(stays, counts["rooms"].sum()))


def _basis(prop: Property, day: date, past: _Past, names: tuple[str, ...], learnt: Learnt) -> Basis:
    rows, settings = prop.tables["reservations"].join(learnt.restated["usual"]), prop.settings
    rows["usual"] = rows["usual"].fillna(rows["rate"]) / _inflation(settings, rows["arrival"])
    plain, events = Settings(country=settings.country), prop.tables["events"]
    return basis_of(rows, day, past.counts, settings.forecast_days, plain, names, events, "usual")


def _within_open_rooms(outlook: pd.DataFrame, capacity: pd.DataFrame) -> pd.DataFrame:
    """Rooms that are out of order, or not counted on a night, cannot be occupied."""
    rooms = (capacity["rooms"] - capacity["out_of_order"]).groupby(capacity["date"]).sum()
    most = np.fmax(outlook["date"].map(rooms), outlook["on_the_books"] - outlook["cancellations"])
    return outlook.assign(**{name: np.minimum(outlook[name], most) for name in ("forecast", "low", "high")})


def _inflation(settings: Settings, arrivals: pd.Series) -> pd.Series:
    """Money on those dates, for one unit today."""
    return (1 + (settings.inflation_pct or 0) / 100) ** ((arrivals - pd.Timestamp(settings.as_of)).dt.days / 365)


def _at_contract_rates(stays: pd.DataFrame, segments: pd.DataFrame, prop: Property) -> pd.DataFrame:
    """A contract's reference rate is its agreed rate, on any card."""
    rows = match_segments(stays, segments, prop.kind, pd.Timestamp(prop.settings.as_of))
    agreed = np.append(segments["contract_rate"].to_numpy(float), np.nan)[rows]
    return stays.assign(rate=np.where(np.isnan(agreed), stays["rate"], agreed))


def _notes(prop: Property, day: date, result: Forecast, sources: pd.DataFrame) -> list[Note]:
    notes = list(result.notes)
    rows = prop.tables["reservations"]
    last = last_booking(rows)
    quiet = (day - last).days - 1
    daily = (rows["booked_on"] > pd.Timestamp(last) - pd.Timedelta(days=28)).sum() / 28
    if 0 < quiet <= STALE_DAYS and quiet * daily >= QUIET_BOOKINGS:
        text = f"The export looks stale: its last booking was made on {last}. Take a new one."
        notes.append(Note("incomplete", "reservations", text))
    if len(over := result.nights.query("on_the_books > rooms")):
        most = over.loc[(over["on_the_books"] - over["rooms"]).idxmax()]
        text = (
            f"More rooms are on the books than the hotel has on {counted(len(over), 'night')}, most of all on "
            f"{day_name(most['date'])}: {most['on_the_books']:,.0f} of {most['rooms']:,.0f}. The plan counts on "
            f"{most['cancellations']:,.0f} of those being cancelled."
        )
        notes.append(Note("assumption", "capacity", text))
    if prop.tables["capacity"]["booked"].any():
        notes.append(Note("input", "capacity", "capacity: booked is not used, because the reservations give it."))
    if len(starting := sources["segment"][(sources["source"] == "starting") & (sources["used"] > 0)]):
        text = (
            f"The elasticities of {listed(starting)} are illustrative starting values: those at which your usual rates "
            "are about right. Price tests can measure them, or enter your own in segments."
        )
        notes.append(Note("assumption", "illustrative_elasticities", text))
    settings, first = prop.settings, prop.tables["rates_on_sale"]["since"].min()
    if settings.inflation_pct is None and not settings.price_tests and first < pd.Timestamp(day) - OLD_RATES:
        text = (
            f"Reference rates still rest on what the hotel charged before {first:%B %Y}. If prices in your market have "
            "moved since, set inflation_pct, or turn price tests on."
        )
        notes.append(Note("assumption", "inflation_pct", text))
    return notes
