"""Small properties for tests: typed out by hand, or drawn from a seed."""

import io
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.tables import from_frames

FIRST = pd.Timestamp("2027-03-01")
REFERENCE = Path(__file__).parent / "reference"  # synthetic networks, with their best margins in expected.json


def seeds(quick, total):
    """Runs a test for `total` seeds, of which all but the first `quick` are slow."""
    marked = [pytest.param(seed, marks=pytest.mark.slow if seed >= quick else ()) for seed in range(total)]
    return pytest.mark.parametrize("seed", marked)


def typed(settings=None, **tables):
    """A property from CSV text, with `;` for the end of a line."""
    frames = {
        name: pd.read_csv(io.StringIO(text.replace(";", "\n")), dtype=str, skipinitialspace=True, keep_default_na=False)
        for name, text in tables.items()
    }
    return build(frames, **(settings or {}))


def build(frames, **settings):
    rows = pd.DataFrame({"setting": list(settings), "value": [str(value) for value in settings.values()]})
    return from_frames({**frames, "settings": rows} if settings else frames)


def hotel_frames(seed, days=3, lengths=2, segments=("Direct", "Agent"), whole=None, even=False):
    """Two room types with an upgrade. Whole numbers, drawn half the time, make ties and exact sell-outs common."""
    random = np.random.default_rng(seed)
    whole = random.random() < 0.5 if whole is None else whole
    dates = pd.date_range(FIRST, periods=days)
    forecast = pd.DataFrame(
        product(dates, range(1, lengths + 1), segments, ["Standard", "Suite"]),
        columns=["arrival", "nights", "segment", "room_type"],
    )
    size = len(forecast)
    forecast["demand"] = random.integers(0, 6, size) if whole else random.gamma(2, 1.5, size).round(3)
    if even:
        forecast["demand"] = random.uniform(2, 5, size).round(3)
        forecast["rate"] = random.uniform(95, 125, size).round(2) + 20 * (forecast["room_type"] == "Suite")
    else:
        forecast["rate"] = random.choice([80, 100, 150], size) if whole else random.uniform(60, 220, size).round(2)
    capacity = pd.DataFrame(product(dates, ["Standard", "Suite"]), columns=["date", "room_type"])
    capacity["rooms"] = random.integers(0, 5 * lengths * len(segments), len(capacity))
    terms = {
        "segment": segments,
        "elasticity": random.choice([0.6, 1.0, 2.0, 3.5] if even else [0.0, 0.5, 1.0, 2.0, 4.0], len(segments)),
        "floor_pct": random.choice([60, 80], len(segments)),
        "ceiling_pct": random.choice([125, 140, 200], len(segments)),
        "cost": random.choice([0, 20], len(segments)),
        "commission_pct": random.choice([0, 15], len(segments)),
    }
    rooms = pd.DataFrame({"room_type": ["Standard"], "upgrade_to": ["Suite"]})
    return {"forecast": forecast, "capacity": capacity, "segments": pd.DataFrame(terms), "rooms": rooms}


def network_frames(seed, cross=(0.0, 0.2), size=4, ceilings=True, lopsided=False):
    random = np.random.default_rng(seed)
    names = [f"P{j}" for j in range(size)]
    rate = random.uniform(80, 200, size).round()
    products = pd.DataFrame(
        {
            "product": names,
            "demand": random.uniform(20, 45, size).round(1) / (np.resize([500, 1], size) if lopsided else 1),
            "rate": rate,
            "elasticity": random.uniform(1.2, 2.4, size).round(2),
            "floor": (rate / 2).round() if ceilings else np.nan,
            "ceiling": (rate * random.uniform(1.1, 1.3, size)).round() if ceilings else np.nan,
            "cost": random.integers(0, 30, size),
        }
    )
    usage = pd.DataFrame({"product": names + names[:1], "resource": [f"R{j % 2}" for j in range(size)] + ["R1"]})
    usage["units"] = random.integers(1, 3, len(usage))
    resources = pd.DataFrame({"resource": ["R0", "R1"], "capacity": random.integers(8, 25 * size, 2)})
    effects = pd.DataFrame([(a, b) for a in names for b in names if a != b], columns=["product", "other_product"])
    effects["cross_elasticity"] = random.uniform(*cross, len(effects)).round(3)
    return {"products": products, "resources": resources, "usage": usage, "cross_effects": effects}
