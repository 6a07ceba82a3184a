"""Stays from a card of nights, as a hotel's own system makes them. It needs no solver."""

import numpy as np
import pandas as pd

NIGHT_KEYS = ["date", "segment", "room_type"]
RESTRICTIONS = ["closed", "closed_to_arrival", "min_nights"]
DAILY_COLUMNS = [*NIGHT_KEYS, "rate", *RESTRICTIONS]
STATUSES = pd.array(["open", "closed"], dtype="str")
DAY = np.timedelta64(1, "D")


def stays_from_nights(
    nights: pd.DataFrame,
    longest: int,
    last_arrival: pd.Timestamp | None = None,
    also: pd.DataFrame | None = None,
    means: tuple[str, ...] = (),
) -> pd.DataFrame:
    """Every stay of up to `longest` nights, and those in `also`, that has a rate on each of its nights.

    `nights` has `DAILY_COLUMNS`, in any order of rows. The result is sorted by its keys `arrival`, `nights`,
    `segment` and `room_type`. It has `rate`, `status` (open or closed), and the other columns named in `means`,
    each as its mean over the stay's nights.
    """
    segment, segments = pd.factorize(nights["segment"], sort=True)
    room_type, room_types = pd.factorize(nights["room_type"], sort=True)
    first = nights["date"].min().to_datetime64() if len(nights) else np.datetime64(0, "us")
    night = (nights["date"].to_numpy() - first) // DAY
    days, lanes = night.max(initial=-1) + 1, (len(segments), len(room_types))

    wanted = np.zeros((days, longest if also is None else max([longest, *also["nights"].unique()]), *lanes), bool)
    wanted[: days if last_arrival is None else max((last_arrival.to_datetime64() - first) // DAY + 1, 0), :longest] = (
        True
    )
    if also is not None:
        names = segments.get_indexer(also["segment"]), room_types.get_indexer(also["room_type"])
        places = np.array([(also["arrival"].to_numpy() - first) // DAY, also["nights"].to_numpy() - 1, *names])
        wanted[tuple(places[:, (places >= 0).all(axis=0) & (places[0] < days)])] = True
    arrival, later, *lane = np.nonzero(wanted)
    end = np.minimum(arrival + later + 1, days)

    def by_cell(values: np.ndarray) -> np.ndarray:
        cells = np.zeros((days, *lanes))
        cells[night, segment, room_type] = values
        return cells

    def total(values: np.ndarray) -> np.ndarray:
        running = np.pad(by_cell(values).cumsum(axis=0), ((1, 0), (0, 0), (0, 0)))
        return running[(end, *lane)] - running[(arrival, *lane)]

    closed = total(nights["closed"].to_numpy(bool)) > 0
    closed |= by_cell(nights["closed_to_arrival"].to_numpy(bool))[(arrival, *lane)] > 0
    closed |= by_cell(nights["min_nights"].to_numpy(int))[(arrival, *lane)] > later + 1
    stays = {
        "arrival": first + arrival * DAY,
        "nights": later + 1,
        "segment": segments[lane[0]],
        "room_type": room_types[lane[1]],
        **{name: total(nights[name].fillna(0).to_numpy(float)).round(6) / (later + 1) for name in ("rate", *means)},
        "status": STATUSES.take(closed.astype(int)),
    }
    return pd.DataFrame(stays)[total(nights["rate"].notna().to_numpy()) == later + 1].reset_index(drop=True)
