"""Write the synthetic apartments demo: `python data/generate_apartments.py [FOLDER]`. The output is seeded."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

FIRST_WEEK = pd.Timestamp("2027-01-04")
WEEKS = 52
UNITS = pd.DataFrame(
    [("Studio", 60, 650, 1, 30), ("One bedroom", 150, 850, 1, 40), ("Two bedroom", 110, 1100, 2, 50)],
    columns=["unit_type", "units", "make_ready_cost", "make_ready_weeks", "vacancy_cost"],
)
RENTS = {"Studio": 1240, "One bedroom": 1580, "Two bedroom": 2090}
TERMS = {6: 0.07, 7: 0.04, 8: 0.04, 9: 0.08, 10: 0.08, 11: 0.1, 12: 0.29, 13: 0.12, 14: 0.09, 15: 0.09}  # shares
OCCUPANCY = 0.95
RENEWING = 0.5  # of the leases that end
NEW_LEASES = 0.62  # wanted in a year, per unit
SEGMENTS = pd.DataFrame(
    [("New lease", 5, 88, 112, 45, "no"), ("Renewal", 4, 94, 106, 45, "yes")],
    columns=["segment", "elasticity", "floor_pct", "ceiling_pct", "cost", "renewal"],
)
SETTINGS = {
    "name": "Demo apartments",
    "currency": "USD",
    "round_to": 5,
    "max_expirations_per_month": 33,
    "roll_dates": "yes",
}


def apartments() -> dict[str, pd.DataFrame]:
    """Prospects peak in summer, while the existing leases end evenly through the year."""
    random = np.random.default_rng(5)
    season = np.cos(2 * np.pi * (np.arange(WEEKS) - 27) / 52)
    forecast, expirations = [], []
    for unit_type, units in zip(UNITS["unit_type"], UNITS["units"], strict=True):
        let = round(units * OCCUPANCY)
        ending = np.bincount(((np.arange(let) + random.uniform(0, 1, let)) * WEEKS / let).astype(int), minlength=WEEKS)
        for week in range(WEEKS):
            move_in = FIRST_WEEK + pd.Timedelta(weeks=week)
            if ending[week]:
                expirations.append((move_in - pd.Timedelta(days=1), unit_type, ending[week]))
            prospects = units * NEW_LEASES / 52 * (1 + 0.55 * season[week]) * random.lognormal(0, 0.05)
            for segment, demand, level in (
                ("New lease", prospects, 1 + 0.02 * season[week]),
                ("Renewal", RENEWING * ending[week], 0.98),
            ):
                for term, share in TERMS.items():
                    rent = 5 * round(RENTS[unit_type] * level * (1 + 0.008 * max(12 - term, 0)) / 5)
                    forecast.append((move_in, term, segment, unit_type, round(demand * share, 3), rent))
    columns = ["move_in", "term", "segment", "unit_type", "demand", "rent"]
    return {
        "lease_forecast": pd.DataFrame(forecast, columns=columns).sort_values(columns[:3], kind="stable"),
        "units": UNITS,
        "expirations": pd.DataFrame(expirations, columns=["date", "unit_type", "leases"]).sort_values(
            "date", kind="stable"
        ),
        "segments": SEGMENTS,
        "settings": pd.DataFrame(SETTINGS.items(), columns=["setting", "value"]),
    }


def main(folder: Path) -> None:
    (folder / "apartments").mkdir(parents=True, exist_ok=True)
    for name, table in apartments().items():
        table.to_csv(folder / "apartments" / f"{name}.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
