"""A hotel whose guests have a known elasticity, and whose rates follow its demand."""

from datetime import date

import numpy as np
import pandas as pd

from engine.forecasting.elasticity import design
from engine.tables import TABLES, from_frames, with_settings

FIRST = pd.Timestamp("2024-01-01")  # a Monday
LEADS, USUAL = 42, 100.0


def history(seed, elasticity, weeks, step=0.05, level=1.0, rooms=150, loaded=True, cancelling=0.15):
    """The reservations, and the rates on sale. The card starts after 10 weeks, and runs for `weeks`.

    Each date has its luck, and a lucky one is sold dearer. Busy nights sell out. A card that is not `loaded` never
    reaches the guests.
    """
    rng, days = np.random.default_rng(seed), 7 * (10 + weeks)
    dates = pd.date_range(FIRST, periods=days + LEADS + 2, unit="us")
    luck = np.exp(np.convolve(rng.normal(size=len(dates)), np.full(4, 0.12), "same"))
    held, rows, cards = np.zeros(len(dates), int), [], []
    for day in range(days):
        if day % 7 == 0:
            asked = rate = USUAL * luck**0.2
            if day >= 70:
                z = step * design.signs(str(seed), dates[day].date(), dates)
                card = {"since": dates[day], "date": dates, "rate": rate * level, "step": z, "usual_rate": rate}
                cards.append(pd.DataFrame(card)[day:])
                asked = rate * level * (1 + z) if loaded else rate
        asks = 3 * luck[day : day + LEADS] * np.exp(-np.arange(LEADS) / 20) * rng.lognormal(0, 0.1)
        arrival = day + rng.permutation(np.repeat(np.arange(LEADS), rng.poisson(2 * asks)))
        for first, nights, draw in zip(
            arrival, rng.integers(1, 4, len(arrival)), rng.random(len(arrival)), strict=True
        ):
            stay = slice(first, first + nights)
            paid = asked[stay].sum()
            if 2 * draw < 1 - elasticity * (paid / rate[stay].sum() - 1) and held[stay].max() < rooms:
                cancels = rng.random() < cancelling
                held[stay] += not cancels
                rows.append(
                    (dates[day], dates[first], nights, round(paid / nights, 2), dates[day] if cancels else None)
                )
    reservations = pd.DataFrame(rows, columns=["booked_on", "arrival", "nights", "rate", "cancelled_on"])
    table = TABLES["hotel"]["rates_on_sale"]
    return reservations, pd.concat(cards, ignore_index=True).reindex(columns=table.names), dates[days].date()


def hotel(reservations, on_sale, day: date, rooms=150, elasticity=None, **settings):
    frames = {
        "reservations": reservations,
        "capacity": pd.DataFrame({"rooms": [rooms]}),
        "segments": pd.DataFrame({"segment": ["All"], "elasticity": [elasticity]}),
        "rates_on_sale": on_sale,
    }
    return with_settings(from_frames(frames), as_of=day, forecast_days=28, complete_nights=1, **settings)
