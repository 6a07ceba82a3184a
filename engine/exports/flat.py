"""The card as one row for each rate, and writing CSV that a spreadsheet will not run."""

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..plans.stays import DAILY_COLUMNS
from .release import Release

FORMULA_START = r"^('*[-=+@\t\r])"


def flat_rates(release: Release) -> pd.DataFrame:
    kind, rates = release.kind, release.selected(release.rates)
    totals = {"total": totals_of(rates["rate"], rates[kind.length])} if kind.dated else {}
    rates = rates.assign(**totals, currency=release.run.currency, approval=release.approval)
    cells = ["currency", "status", "limit", "previous_rate", "previous_status", "filled", "override", "approval"]
    return rates[[*kind.product_keys, "rate", *totals, *cells]]


def daily_rates(release: Release) -> pd.DataFrame:
    if not release.daily:
        cure = (
            "Set its rate card to daily, run it and approve it" if release.plan.nights is None else "Approve this run"
        )
        raise UsageError(
            f'The card that "{release.run.property}" has on sale prices stays, not nights. '
            f"{cure}, or choose the flat file (csv)."
        )
    plain = {"closed": bool, "closed_to_arrival": bool, "min_nights": int}
    return release.selected(release.nights)[DAILY_COLUMNS].astype(plain)


def totals_of(rates: pd.Series, lengths: pd.Series) -> pd.Series:
    """To two decimals, with halves going up as they do in a spreadsheet, whatever their binary form."""
    return np.floor((rates * lengths * 100).round(6) + 0.5) / 100


def csv_bytes(frame: pd.DataFrame, header: bool = True, float_format: str | None = None) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    guarded = {
        name: cells.str.replace(FORMULA_START, r"'\1", regex=True)
        for name, cells in frame.items()
        if pd.api.types.is_string_dtype(cells)
    }
    frame = frame.assign(**guarded)
    return frame.to_csv(index=False, header=header, float_format=float_format, lineterminator="\n").encode()
