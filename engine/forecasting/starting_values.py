"""Illustrative starting values for the segments table. They go by the segment's name, and measure nothing."""

import re
from collections.abc import Iterable

import pandas as pd

from ..tables import Property
from ..tables.report import listed

# Mild on purpose: at an elasticity of 1 and no cost, a rate moves only when rooms are scarce.
ELASTICITIES = (
    (r"\b(corp|contract|negotiated|crew|government|complimentary|complementary|comp\b)", 0.0),
    (r"\b(ota|online|group|wholesale|tour|package|discount|promo)", 1.2),
)
OTHERWISE = 1.0
FLOOR_PCT, CEILING_PCT = 80, 130


def starting_segments(names: Iterable[str]) -> pd.DataFrame:
    rows = [(name, starting_elasticity(name), FLOOR_PCT, CEILING_PCT) for name in names]
    return pd.DataFrame(rows, columns=["segment", "elasticity", "floor_pct", "ceiling_pct"])


def illustrative(prop: Property) -> list[str]:
    """A warning about the segments that are still at their starting elasticity, while the setting marks them."""
    if not (prop.settings.illustrative_elasticities and prop.kind.dated):
        return []
    segments = prop.tables["segments"]
    untouched = segments["elasticity"] == segments["segment"].map(starting_elasticity)
    if not untouched.any():
        return []
    return [
        f"The elasticities of {listed(segments['segment'][untouched].unique())} are illustrative starting values, "
        "not measured from your history. Enter your own, with costs and commissions, or set "
        "illustrative_elasticities to no."
    ]


def starting_elasticity(name: str) -> float:
    return next((value for words, value in ELASTICITIES if re.search(words, name, re.IGNORECASE)), OTHERWISE)
