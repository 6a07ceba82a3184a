"""A rate shopper's export: a row for each night and competitor, or a column for each competitor."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..report import Report, cell_text, listed
from ..schema.columns import Table
from ..settings import Settings
from .cells import NOTHING, type_table
from .headers import RawTable
from .names import header_key, name_key
from .numbers import parse_numbers
from .rows import data_rows

NAME = "competitors"
SOLD_OUT = (
    r"(?i)sold[ _-]?out|s/?o|x|closed|full(y booked)?|(no|not|un) ?availab\w+|no rooms?( available| left)?|"
    r"stop[ -]?sell|ausgebucht|geschlossen|complet[o]?|fermé|agotado|esgotado|cerrado|fechado|esaurito|chiuso"
)
NO_RATE = rf"{NOTHING}|--+|0([.,]0+)?|(min\.? ?)?(m?los|stay) ?\d*|cta|no (flex|bar|rate|data)|not shopped|.* only"
# A header that has no other words than these names a figure, and not a hotel.
FIGURES = re.compile(
    r"(?:(?:median|average|avg|mean|min|max|minimum|maximum|lowest|highest|rank|ranking|index|diff|difference|vs|to|of|"
    r"comp|compset|set|competitors?|market|demand|occ|occupancy|otb|pct|los|nights?|guests|adults|pax|days?|week|dow|"
    r"weekday|sold|out|total|rates?|price|flex|best|position|variance|holidays?|events?|notes?|my|own|our)(?: |$))+"
)
OWN = re.compile(r"(?:(?:my|our|own|your)(?: (?:own|hotel|property|rates?|price|bar))*|us|you)|.*\((?:own|you|us)\)")


def is_own(name: str) -> bool:
    """Whether a rate shopper means the user's hotel by this name."""
    return bool(OWN.fullmatch(name_key(name).replace("_", " ")))


def read_rate_shop(raw: RawTable, settings: Settings, report: Report) -> pd.DataFrame | None:
    hotels = hotel_columns(raw)
    frame = _stacked(raw, hotels, report) if hotels else data_rows(raw, report)
    if frame is None:
        return None
    sold_out = _matches(frame["rate"], SOLD_OUT) if "rate" in frame else np.zeros(len(frame), bool)
    if "rate" in frame:
        frame = frame.assign(rate=frame["rate"].mask(sold_out | _matches(frame["rate"], NO_RATE)))
    if "sold_out" in frame and not header_key(raw.matched["sold_out"]).endswith("soldout"):
        sold_out |= _matches(frame["sold_out"], SOLD_OUT)  # a status in words
        frame = frame.drop(columns="sold_out")
    table = type_table(raw.table, frame.assign(**_flags(frame, sold_out)), settings, report, raw.sheet.plain_numbers)
    return table.assign(rate=table["rate"].mask(table["sold_out"]))


def hotel_columns(raw: RawTable) -> dict[int, str]:
    """The hotel at each position, if the sheet has a column for each."""
    if raw.table.name != NAME:
        return {}
    if "competitor" in raw.positions and not _holds_rates(raw.cells[raw.positions["competitor"]]):
        return {}
    dates = [raw.positions.get(column) for column in ("date", "shopped_on")]
    return {
        at: title
        for at, title in raw.titles.items()
        if at not in dates and not is_figure(title) and _holds_rates(raw.cells[at])
    }


def is_figure(name: str) -> bool:
    """Whether this is a summary or a detail, such as `Compset median`."""
    words = " ".join(re.findall(r"[^\W_]+", name_key(name).replace("%", " pct")))
    return bool(FIGURES.fullmatch(words)) and not is_own(name)


def _stacked(raw: RawTable, hotels: dict[int, str], report: Report) -> pd.DataFrame | None:
    dates = [raw.table.column(name) for name in ("date", "shopped_on")]
    rates = [replace(raw.table.column("rate"), name=f"column {at}") for at in hotels]
    positions = {column.name: raw.positions[column.name] for column in dates if column.name in raw.positions}
    shared = list(positions)
    positions |= {f"column {at}": at for at in hotels}
    rivals = {name: places for name, places in raw.rivals.items() if name == "date"}
    wide = data_rows(
        replace(raw, table=Table(NAME, "", "", (*dates, *rates)), positions=positions, rivals=rivals), report
    )
    if wide is None:
        return None
    report.note(NAME, f"Read a column for each hotel: {listed(list(hotels.values()))}.")
    parts = [wide[shared].assign(competitor=name, rate=wide[f"column {at}"]) for at, name in hotels.items()]
    return pd.concat(parts).sort_index(kind="stable")


def _flags(frame: pd.DataFrame, sold_out: np.ndarray) -> dict[str, object]:
    if "sold_out" not in frame:
        return {"sold_out": sold_out}
    return {"sold_out": frame["sold_out"].astype(object).mask(sold_out, "yes")} if sold_out.any() else {}


def _matches(cells: pd.Series, pattern: str) -> np.ndarray:
    codes, values = pd.factorize(cells)
    return np.array([*(bool(re.fullmatch(pattern, cell_text(value).strip())) for value in values), False])[codes]


def _holds_rates(cells: pd.Series) -> bool:
    cells = cells.dropna().head(200)
    parsed = parse_numbers(cells)
    amounts = (~np.isnan(list(parsed.by_format.values())).all(axis=0) & ~parsed.percent)[parsed.codes]
    rates = amounts | _matches(cells, SOLD_OUT)
    return bool(rates.any() and (rates | _matches(cells, NO_RATE)).mean() >= 0.5)
