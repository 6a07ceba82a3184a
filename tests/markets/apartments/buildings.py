"""Small buildings to test with."""

import numpy as np
import pandas as pd

from engine import tables

START = pd.Timestamp("2027-01-04")  # a Monday


def week(number):
    return START + pd.Timedelta(weeks=number)


def building(leases, units, ending=(), segments=None, **settings):
    """`leases` are (week, term, segment, demand, rent); `ending` are (the week that finds them gone, leases)."""
    forecast = pd.DataFrame(leases, columns=["move_in", "term", "segment", "demand", "rent"])
    frames = {
        "lease_forecast": forecast.assign(move_in=forecast["move_in"].map(week)),
        "units": pd.DataFrame([units]),
        "expirations": pd.DataFrame(
            [(week(number) - pd.Timedelta(days=1), count) for number, count in ending], columns=["date", "leases"]
        ),
        "segments": pd.DataFrame(segments or [{"segment": name, "elasticity": 3} for name in set(forecast["segment"])]),
    }
    return tables.with_settings(tables.from_frames(frames), **settings)


def seasonal(weeks=52, swing=0.6, peak=26, terms=(6, 9, 12, 15), **settings):
    """A full building of 104 units whose leases end evenly, with prospects that peak once a year."""
    demand = 2.4 * (1 + swing * np.cos(2 * np.pi * (np.arange(weeks) - peak) / 52)) / len(terms)
    leases = [(number, term, "New lease", demand[number], 1500) for number in range(weeks) for term in terms]
    units = {"units": 104, "make_ready_cost": 500, "make_ready_weeks": 1, "vacancy_cost": 30}
    return building(leases, units, [(number, 2) for number in range(52)], **settings)
