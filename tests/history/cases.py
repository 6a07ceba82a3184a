"""Small properties whose best rates are known by hand, and short ways to run them.

With elasticity 1 the null price is twice the reference rate, so with rooms to spare and no cost the best rate is
the reference rate itself. A test moves a recommendation by moving the reference.
"""

from datetime import date, timedelta

import pandas as pd

from engine import history, tables
from engine.history.recording import Request, make_run, record, solve_job
from engine.roles import Actor, Role

VIEWER, ANALYST = Actor("Vic", Role.VIEWER), Actor("Ana", Role.ANALYST)
APPROVER, OTHER_APPROVER = Actor("Pat", Role.APPROVER), Actor("Sam", Role.APPROVER)
FIRST = date(2027, 3, 1)
LATER = date(2027, 12, 31)
DERIVED = {
    "segment": ["BAR", "Member"],
    "based_on": [None, "BAR"],
    "discount_pct": [None, 50],
    "floor_pct": 10,
    "ceiling_pct": 200,
}


def day(offset):
    return FIRST + timedelta(days=offset)


def inn_frames(rates=(100, 200, 300), demand=10, rooms=100, segments=None, **settings):
    """One product a night for each segment. A rate of None leaves that night out of the forecast."""
    names = ["All"] if segments is None else list(dict.fromkeys(segments["segment"]))
    rows = [(day(n).isoformat(), name, demand, rate) for n, rate in enumerate(rates) if rate for name in names]
    settings = {"name": "Inn", "currency": "EUR", "limit_threshold": 1000, **settings}
    frames = {
        "forecast": pd.DataFrame(rows, columns=["arrival", "segment", "demand", "rate"]),
        "capacity": pd.DataFrame({"rooms": [rooms]}),
        "settings": pd.DataFrame({"setting": list(settings), "value": [str(cell) for cell in settings.values()]}),
    }
    return frames if segments is None else {**frames, "segments": pd.DataFrame(segments)}


def inn(*args, **options):
    return tables.from_frames(inn_frames(*args, **options))


def two_room_types(standard, deluxe, **settings):
    forecast = {"arrival": "2027-03-01", "room_type": ["Standard", "Deluxe"], "demand": 10, "rate": [standard, deluxe]}
    frames = {
        "forecast": pd.DataFrame(forecast),
        "capacity": pd.DataFrame({"room_type": ["Standard", "Deluxe"], "rooms": 100}),
        "rooms": pd.DataFrame({"room_type": ["Standard"], "upgrade_to": "Deluxe", "min_gap": 20}),
    }
    return tables.from_frames(inn_frames(**settings) | frames)


def write_inn(folder, *args, **options):
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in inn_frames(*args, **options).items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


def ferry(rate=50, capacity=100, elasticity=1, **settings):
    settings = {"name": "Ferry", **settings}
    frames = {
        "products": pd.DataFrame(
            {"product": ["car", "van"], "demand": 10, "rate": [rate, 80], "elasticity": elasticity}
        ),
        "resources": pd.DataFrame({"resource": ["deck"], "capacity": capacity}),
        "usage": pd.DataFrame({"product": ["car", "van"], "resource": "deck"}),
        "settings": pd.DataFrame({"setting": list(settings), "value": [str(cell) for cell in settings.values()]}),
    }
    return tables.from_frames(frames)


def flats():
    leases = {"move_in": "2027-03-01", "term": [6, 12], "demand": 2, "rent": [1200, 1000]}
    frames = {
        "lease_forecast": pd.DataFrame(leases),
        "units": pd.DataFrame({"units": [50]}),
        "expirations": pd.DataFrame({"date": ["2027-06-30"], "leases": 5}),
    }
    return tables.from_frames(frames, "Flats")


def run(prop, actor=APPROVER):
    """As the nightly run does once it has read the files."""
    return make_run(actor, Request(prop.settings.name, prop, "files"), lambda inputs: solve_job(inputs, True), record)


def publish(prop):
    info = run(prop)
    history.approve(APPROVER, info.run)
    return info


def pending(info):
    return history.open_review(info.run).pending.sort_index()


def published(name="Inn", column="rate"):
    cells = history.current_card(name).rates[column]
    return (cells.round(4) if cells.dtype == float else cells).tolist()


def override(info, actor=APPROVER, confirmed=False, **terms):
    preview = history.preview_override(history.open_review(info.run), [history.Override(**{"until": LATER, **terms})])
    return history.apply_override(actor, preview, "A note", confirmed)
