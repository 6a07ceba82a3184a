"""The public resort's export, in its own columns, as its system would have written it on a past morning."""

from datetime import date, timedelta

import pandas as pd

from engine import history
from engine.editing import contents_of, hotel_from_setup, propose_setup
from engine.roles import local_actor

MORNING = date(2016, 10, 3)


def export(shared, later=0):
    """The bytes of a CSV file. It knows of no booking, cancellation or departure from that morning on."""
    rows = pd.read_csv(shared / "data/bookings/resort.csv.gz", dtype=str, keep_default_na=False)
    morning = pd.Timestamp(MORNING + timedelta(later))
    written = rows["ArrivalDateYear"] + rows["ArrivalDateMonth"] + rows["ArrivalDateDayOfMonth"]
    booked = pd.to_datetime(written, format="%Y%B%d") - pd.to_timedelta(rows["LeadTime"].astype(int), "D")
    undecided = pd.to_datetime(rows["ReservationStatusDate"]) >= morning
    rows.loc[undecided, ["IsCanceled", "ReservationStatus"]] = ["0", "Confirmed"]
    rows.loc[undecided, "ReservationStatusDate"] = booked.dt.strftime("%Y-%m-%d")
    return rows[booked < morning].to_csv(index=False).encode()


def second_morning(shared, name="Resort"):
    """Store the hotel as the set-up proposes it, approve its first card, and return the next day's run."""
    actor, found = local_actor(), contents_of({"resort.csv": export(shared)}, {}, None).export
    setup = propose_setup(found)
    first = history.run_new(actor, hotel_from_setup(found, setup, setup.cost, name=name, currency="EUR", country="PT"))
    history.approve(actor, first.run)
    return history.run_export(actor, name, {"resort.csv": export(shared, 1)})
