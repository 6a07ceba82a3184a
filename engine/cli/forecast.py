"""`rackrate forecast`: turn a reservations export into a property folder."""

import argparse
import sys
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd

from .. import tables
from ..errors import Fault, InputError, UsageError
from ..forecasting import Forecast, forecast, read_reservations
from ..forecasting.basis import DAYS
from ..forecasting.folder import check_target, write_property
from ..forecasting.refresh import with_new_forecast
from ..forecasting.reservations import rooms
from ..forecasting.starting_values import illustrative
from ..kinds import HOTEL
from ..tables.formats.files import read_bytes
from ..tables.parsing.names import tidy
from ..tables.reservations.columns import COLUMN_PREFIX
from ..tables.reservations.repeats import CHOICES
from ..tables.schema.reservations import MEANINGS, RESERVATIONS
from .arguments import Commands, iso_date, positive

SETTINGS = ("name", "currency", "date_order", "decimal_mark", "encoding", "export_hotel", "repeated_ids", "room_lists")
WORD_FLAGS = {
    "status": ("WORD", "what an unknown status means"),
    "price": ("HEADER", "what the amounts in a column are for"),
    "room_type": ("TYPE", "whether a room type is a bedroom"),
    "line_type": ("WORD", "whether a kind of ledger line is the charge for a room"),
}


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "forecast",
        help="turn a reservations export into a property that solve can price",
        epilog=f"Columns for --column: {', '.join(RESERVATIONS.names)}. Common headers need no mapping.",
    )
    add = parser.add_argument
    add("export", type=Path, metavar="EXPORT", help="reservations, past and future, with the cancelled ones")
    add("--out", type=Path, required=True, metavar="DIR", help="the property folder to write")
    add("--as-of", type=iso_date, metavar="DATE", help="use only what was known that morning (default: today)")
    add("--rooms", metavar="COUNTS", help="Standard=80,Suite=10; a file of room_type and rooms; or one number")
    add("--upgrades", metavar="PATHS", help="where guests may be put instead: Standard=Deluxe,Deluxe=Suite")
    add("--column", type=_column, action="append", default=[], metavar="COLUMN=HEADER", help="map a column; repeatable")
    for kind, (word, text) in WORD_FLAGS.items():
        add(
            _flag(kind),
            type=partial(_meaning, kind),
            action="append",
            dest="meanings",
            default=[],
            metavar=f"{word}=MEANING",
            help=f"{text}: {', '.join(MEANINGS[kind])}; repeatable",
        )
    add("--hotel", dest="export_hotel", metavar="NAME", help="which one, if the export holds several; or (all)")
    add("--repeated-ids", choices=tuple(CHOICES), help="what rows with the same reservation ID are")
    add("--room-lists", choices=("yes", "no"), help='whether "Double, Suite" in one cell is two rooms')
    add("--days", type=positive, default=DAYS, metavar="N", help=f"arrival days to forecast (default: {DAYS})")
    add("--update", action="store_true", help="renew the forecast and the rooms booked in DIR, and keep the rest")
    add("--name", help="of the property (default: the folder's)")
    add("--currency", metavar="CODE", help="such as EUR")
    add("--date-order", choices=("day_first", "month_first", "year_first"), help="if the dates are ambiguous")
    add("--decimal-mark", choices=("point", "comma"), help="if the numbers are ambiguous")
    add("--encoding", metavar="NAME", help="such as cp1252, if the text is ambiguous")
    parser.set_defaults(handler=_forecast)


def _forecast(args: argparse.Namespace) -> None:
    base = tables.load(args.out) if check_target(args.out, args.update) else None
    if base and base.kind != HOTEL:
        raise UsageError(f"{args.out} is not a hotel, so it cannot be forecast from reservations.")
    counts = _counts(args.rooms, base)
    counts = rooms.with_upgrades(counts, _pairs(args.upgrades, "--upgrades")) if args.upgrades else counts
    answers = dict(args.column + args.meanings) | {name: vars(args)[name] for name in SETTINGS if vars(args)[name]}
    settings = base.settings if base else tables.Settings(name=args.out.resolve().name)
    try:
        reservations = read_reservations(args.export.name, read_bytes(args.export), answers, settings)
    except InputError as error:
        raise InputError(map(_cured_by_flag, error.faults)) from None
    as_of = args.as_of or date.today()
    settings, set_up = reservations.settings, base.tables["segments"]["segment"] if base else ()
    events = base.tables["events"] if base else None
    result = forecast(reservations.rows, as_of, counts, args.days, settings, set_up, events)
    prop = with_new_forecast(replace(base, settings=settings), result.property) if base else result.property
    write_property(prop, args.out, base)

    for warning in (*result.warnings, *reservations.notes, *illustrative(prop)):
        print(f"Warning: {warning}", file=sys.stderr)
    print("Columns:", ", ".join(f"{column}={header}" for column, header in reservations.matched.items()))
    print(reservations.summary)
    print(_found(result))
    print(f"Written to {args.out}. Check its segments table, then run solve on the folder.")


def _found(result: Forecast) -> str:
    total = result.nights.drop(columns="date").sum()
    return (
        f"Learnt from {result.stays:,} stays over {result.history_days:,} days, {result.full_nights:,} of them full.\n"
        f"Room nights in the {len(result.nights)} days from {result.property.settings.as_of}: "
        f"{total['on_the_books']:,.0f} on the books, {total['cancellations']:,.0f} of them expected to cancel, "
        f"and demand for {total['to_come']:,.0f} still to come."
    )


def _counts(given: str | None, base: tables.Property | None) -> pd.DataFrame:
    if given is None:
        if base is None:
            raise UsageError("Give the room counts, such as --rooms Standard=80,Suite=10 or --rooms 90.")
        return rooms.counts_of(base)
    if given.isdecimal():
        return rooms.whole_house(int(given))
    if "=" in given:
        cells = pd.DataFrame(_pairs(given, "--rooms").items(), columns=["room_type", "rooms"])
        counts = rooms.room_counts(cells.set_axis(cells.index + 1))
    else:
        counts = rooms.read_room_counts(Path(given).name, read_bytes(Path(given)))
    return counts if base is None else rooms.with_upgrades_of(counts, base)


def _pairs(text: str, flag: str) -> dict[str, str]:
    pairs = [(tidy(name), tidy(value)) for name, _, value in (item.rpartition("=") for item in text.split(","))]
    if not all(map(all, pairs)) or len(dict(pairs)) < len(pairs):
        raise UsageError(f'{flag} takes NAME=VALUE for each room type, once, with commas between, not "{text}".')
    return dict(pairs)


def _column(text: str) -> tuple[str, str]:
    column, _, header = map(tidy, text.partition("="))
    if column not in RESERVATIONS.names or not header:
        raise argparse.ArgumentTypeError(f"write COLUMN=HEADER, with one of {', '.join(RESERVATIONS.names)}")
    return COLUMN_PREFIX + column, header


def _meaning(kind: str, text: str) -> tuple[str, str]:
    word, _, meaning = map(tidy, text.rpartition("="))
    if meaning not in MEANINGS[kind] or not word:
        raise argparse.ArgumentTypeError(
            f"write {WORD_FLAGS[kind][0]}=MEANING, with one of {', '.join(MEANINGS[kind])}"
        )
    return f"{kind}.{word}", meaning


def _flag(setting: str) -> str:
    return "--" + setting.removeprefix("export_").replace("_", "-")


def _cured_by_flag(fault: Fault) -> Fault:
    """An export has no settings table, so name the flag that answers the question."""
    if fault.question is None:
        return fault
    setting, options = fault.question.setting, fault.question.choices
    kind, _, word = setting.partition(".")
    choices = " or ".join(value for value, _ in options)
    explained = " or ".join(f"{value} ({text[:1].lower()}{text[1:]})" for value, text in options)
    if kind in MEANINGS:
        cure = f'Add {_flag(kind)} "{word}=MEANING", where MEANING is {explained}.'
    elif setting.startswith(COLUMN_PREFIX):
        flag = f'--column "{setting.removeprefix(COLUMN_PREFIX)}=HEADER"'
        cure = f"Add {flag}, where HEADER is {choices}." if choices else f"{fault.cure} For example, add {flag}."
    elif setting == "export_hotel":
        cure = "Add --hotel with " + " or ".join(f'"{value}"' for value, _ in options) + "."
    elif setting in ("repeated_ids", "room_lists"):
        cure = f"Add {_flag(setting)} with {explained}."
    else:
        cure = f"Add {_flag(setting)} with {choices or 'its name'}."
    return replace(fault, cure=cure)
