"""How the forecast would have done on this hotel's own past."""

from datetime import date

import pandas as pd
import streamlit as st

from engine import Property
from engine.cache import LRUCache
from engine.forecasting import counts_of, errors_by_days_out, past_forecasts
from engine.tables import Settings
from engine.wording import day_name

from ..charts import figures
from ..widgets import filters, text
from . import charts

_past: LRUCache[pd.DataFrame] = LRUCache(8)


def show(hotel: Property, today: date) -> None:
    rows, events, country = hotel.tables["reservations"], hotel.tables["events"], hotel.settings.country
    key = (*(hotel.table_digests[name] for name in ("reservations", "events", "capacity")), today, country)
    with st.spinner("Forecasting again from earlier mornings…", show_time=True):
        past = _past.get(key, lambda: past_forecasts(rows, today, counts_of(hotel), Settings(country=country), events))
    if past.empty:
        st.info("The history is too short to test a forecast on. Export more of the past, or come back in a few weeks.")
        return
    st.markdown(
        "The forecast is made again from the books as they stood on earlier mornings, and compared with the rooms "
        "that were occupied."
    )
    errors = errors_by_days_out(past)
    shown = {
        "Days ahead": errors["days_out"].astype("str").str.replace("-", " to "),
        "Nights compared": errors["nights"].map(text.number),
        "Average miss (rooms)": errors["error"].map(lambda rooms: text.number(rooms, 1)),
        "Miss of copying last year": errors["last_year_error"].map(lambda rooms: text.number(rooms, 1)),
        "Too high (+) or low (−)": errors["bias"].map(lambda rooms: text.number(rooms, 1, True)),
        "Within the 80% range": errors["in_range"].map(lambda share: text.percent(share, 0)),
    }
    st.table(pd.DataFrame(shown), hide_index=True, border="horizontal")
    mornings = [morning.date() for morning in past["made_on"].unique()]
    chosen = filters.select("Forecast made on", mornings, "made", default=mornings[:3][-1], show=day_name, width=200)
    nights = past[past["made_on"] == pd.Timestamp(chosen)]
    figures.show(charts.past_forecast(nights), "past-forecast", "A past forecast against the rooms occupied")
