"""What Rackrate has put in the empty cells of a hotel that has reservations, in words, beside the grid's rows."""

import pandas as pd

from ..forecasting import with_forecast
from ..tables import Property, name_key
from .grids import segments_grid

MARK = "(default)"


def _rows(prop: Property) -> list[tuple[pd.Series, pd.Series, pd.DataFrame]]:
    """Each row of the grid as typed and as filled, with the rows that its contract has gained by room type."""
    grid, filled = segments_grid(prop), with_forecast(prop).tables["segments"]
    added = filled.iloc[len(grid) :]
    keys = added["segment"].map(name_key).to_numpy()
    return [
        (own, filled.iloc[at], added[keys == name_key(own["segment"])]) for at, (_, own) in enumerate(grid.iterrows())
    ]


def default_terms(prop: Property) -> list[str]:
    """Such as "Elasticity 1.4, floor 70%, ceiling 130%"."""
    terms = {"elasticity": "elasticity {:g}", "floor_pct": "floor {:g}%", "ceiling_pct": "ceiling {:g}%"}
    found = [
        ", ".join(words.format(used[name]) for name, words in terms.items() if _is_default(own, used, name))
        for own, used, _ in _rows(prop)
    ]
    return [each.capitalize() for each in found]


def how_priced(prop: Property) -> list[str]:
    """Such as "Direct less 12% (default)"."""
    return [_priced(*row) for row in _rows(prop)]


def _is_default(own: pd.Series, used: pd.Series, name: str) -> bool:
    return pd.isna(own[name]) and pd.notna(used[name])


def _priced(own: pd.Series, used: pd.Series, added: pd.DataFrame) -> str:
    if pd.notna(used["based_on"]):
        off = used["discount_pct"]
        words = f"{used['based_on']} {'less' if off > 0 else 'plus'} {abs(off):g}%" if off else f"As {used['based_on']}"
    elif pd.notna(used["contract_rate"]):
        rates = [used["contract_rate"], *added["contract_rate"].dropna()]
        words = "Contract at " + " to ".join(dict.fromkeys(f"{rate:,.2f}" for rate in (min(rates), max(rates))))
    else:
        words = "Contract" if used["elasticity"] == 0 else "Priced on its own"
    chosen = any(_is_default(own, used, name) for name in ("based_on", "discount_pct", "contract_rate"))
    return f"{words} {MARK}" if chosen else words
