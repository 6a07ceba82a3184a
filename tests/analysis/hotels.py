"""Small properties for the analysis tests: some to work by hand, and seeded random ones."""

import numpy as np
import pandas as pd

import engine
from engine import tables

FIRST = pd.Timestamp("2027-03-01")  # a Monday


def day(number):
    return FIRST + pd.Timedelta(days=int(number))


def stay(arrival=0, nights=1, demand=10, rate=100, **more):
    return {"arrival": day(arrival), "nights": nights, "demand": demand, "rate": rate, **more}


def nightly(*rooms, **more):
    return [{"date": day(number), "rooms": count, **more} for number, count in enumerate(rooms)]


def inputs(settings=None, **rows):
    prop = tables.from_frames({name: pd.DataFrame(table) for name, table in rows.items()})
    return tables.with_settings(prop, **settings or {})


def solved(settings=None, **rows):
    return engine.solve(inputs(settings, **rows))


def one_night(rooms, settings=None, **more):
    """Demand is 30 - rate / 5. With room to spare the rate is 75; below 15 rooms it is 150 - 5 x rooms."""
    segments = [{"segment": "All", "elasticity": 2, "floor_pct": 0, "ceiling_pct": 200}]
    return solved(settings, **{"forecast": [stay()], "capacity": nightly(rooms), "segments": segments, **more})


def random_hotel(seed, scale=1, settings=None, **more):
    """Four tight nights, two room types with an upgrade, a contract segment, and some stays with no demand."""
    random = np.random.default_rng(seed)
    forecast = [
        stay(arrival, nights, scale * random.choice([0, 1, 2, 4.5]), base + random.integers(30), **keys)
        for arrival in range(4)
        for nights in range(1, 5 - arrival)
        for room_type, base in (("Small", 80), ("Large", 120))
        for keys in ({"segment": name, "room_type": room_type} for name in ("Direct", "Agency", "Contract"))
    ]
    capacity = [
        row
        for room_type in ("Small", "Large")
        for row in nightly(*scale * random.integers(4, 30, 4), room_type=room_type)
    ]
    segments = [
        {"segment": "Direct", "elasticity": random.uniform(0.5, 2), "cost": 15},
        {"segment": "Agency", "elasticity": random.uniform(1.5, 5), "cost": 15, "commission_pct": 15, "floor_pct": 90},
        {"segment": "Contract", "elasticity": 0, "cost": 15},
    ]
    rooms = [{"room_type": "Small", "upgrade_to": "Large"}]
    return inputs(
        settings, **{"forecast": forecast, "capacity": capacity, "segments": segments, "rooms": rooms, **more}
    )


def random_network(seed, cross=0.0):
    """Five products on three resources, in fractional units. `cross` is the size and sign of the cross effects."""
    random, names = np.random.default_rng(seed), list("VWXYZ")
    terms = {"demand": random.uniform(5, 20, 5), "rate": random.uniform(80, 120, 5), "ceiling": 150, "cost": 10}
    pairs = zip(names, np.roll(names, 1), strict=True)
    effects = [{"product": one, "other_product": other, "cross_elasticity": cross} for one, other in pairs]
    return inputs(
        products={"product": names, "elasticity": random.uniform(1, 3, 5), **terms},
        resources={"resource": list("abc"), "capacity": random.uniform(5, 40, 3)},
        usage=[
            {"product": name, "resource": resource, "units": random.choice([0.5, 1, 2])}
            for name in names
            for resource in random.choice(list("abc"), 2, replace=False)
        ],
        **({"cross_effects": effects} if cross else {}),
    )
