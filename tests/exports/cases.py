"""A small hotel whose rates are known beforehand, and reading back what is exported."""

import csv
import io
from datetime import datetime, timedelta

import openpyxl
import pandas as pd

from engine import history, tables
from engine.exports import FORMATS, open_release
from engine.roles import Actor, Role

BOSS = Actor("approver", Role.APPROVER)
MONDAY = datetime(2031, 3, 3)
TUESDAY = MONDAY + timedelta(days=1)
# Contract rates stay as given. With 2 rooms left on Tuesday, 1 night at 120 takes both and the longer stays none.
STAYS = [(MONDAY, 1, 1, 100.0), (MONDAY, 3, 1, 33.335), (TUESDAY, 1, 5, 120.0), (TUESDAY, 2, 1, 40.0)]


def inn(stays=STAYS, segments=("Direct",), room_type="Double", more=None, **settings):
    rows = [(*stay, segment) for segment in segments for stay in stays]
    forecast = pd.DataFrame(rows, columns=["arrival", "nights", "demand", "rate", "segment"])
    capacity = pd.DataFrame({"date": pd.date_range(MONDAY, periods=4), "rooms": [50, 2, 50, 50]})
    frames = {
        "forecast": forecast.assign(room_type=room_type, elasticity=0),
        "capacity": capacity.assign(room_type=room_type),
    }
    return tables.with_settings(
        tables.from_frames(frames | (more or {})), **{"name": "Inn", "currency": "EUR", **settings}
    )


def run(prop, approve=True):
    """Store or update the property, and run it."""
    known = {info.name: info for info in history.list_properties()}
    if info := known.get(prop.settings.name):
        history.save_property(BOSS, info.name, prop, info.version)
    else:
        history.create_property(BOSS, prop)
    number = history.run_now(BOSS, prop.settings.name).run
    if approve:
        history.approve(BOSS, number)
    return number


def repriced(rate):
    """The same stays with another rate for Monday's one night."""
    return [(MONDAY, 1, 1, rate), *STAYS[1:]]


def export(number, name, **options):
    return FORMATS[name].export(open_release(number, **options))


def lines(number, name, **options):
    return export(number, name, **options).write().decode().splitlines()


def records(number, name="csv", **options):
    return list(csv.DictReader(lines(number, name, **options)))


def workbook(number, **options):
    return openpyxl.load_workbook(io.BytesIO(export(number, "xlsx", **options).write()))


def body(sheet):
    """The rows under the frozen header, by heading."""
    header, *rows = sheet.iter_rows(min_row=int(sheet.freeze_panes[1:]) - 1, values_only=True)
    return [{name: cell for name, cell in zip(header, row, strict=True) if name is not None} for row in rows]


def grid_cells(book):
    """The rate in each cell of the grids, by their title, date and length."""
    return {
        (sheet["A1"].value, next(iter(row.values())), length): rate
        for sheet in book
        if sheet.max_row > 3 and sheet["A3"].value == "Key"
        for row in body(sheet)
        for length, rate in list(row.items())[1:]
        if rate is not None
    }


def card_cells(rates):
    """A published card in the form of `grid_cells`."""
    return {
        (f"{segment}, {category}", start, length): rate
        for start, length, segment, category, rate in rates.iloc[:, :5].itertuples(index=False)
    }


def words(sheet):
    return " ".join(cell for row in sheet.values for cell in row if isinstance(cell, str))
