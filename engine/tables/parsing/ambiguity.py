"""Choosing one format for a column that fits several, as 03/04/2027 and 1,200 do."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


@dataclass(frozen=True, eq=False)
class ParsedColumn:
    """The value of each distinct cell in each possible format. Dates are in days since 1970; NaN is unreadable."""

    codes: np.ndarray  # each row's place among the distinct cells
    by_format: Mapping[str, np.ndarray]
    customary: str | None = None  # the only way in which cells like these are written in practice
    percent: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))  # which distinct cells are percentages
    inconsistent: tuple[np.ndarray, str, str] | None = None  # distinct cells at odds with the rest, why, and the cure

    @property
    def evidence(self) -> dict[str, int]:
        """For each format, how many cells it can parse that some other format cannot."""
        readable = ~np.isnan(list(self.by_format.values()))
        return dict(zip(self.by_format, (readable & ~readable.all(axis=0)).sum(axis=1).tolist(), strict=True))

    def differing(self, options: list[str]) -> np.ndarray:
        """The distinct cells that these options read as different values."""
        values = np.array([self.by_format[option] for option in options])
        return np.fmax.reduce(values) > np.fmin.reduce(values)


def distinct(cells: pd.Series) -> tuple[np.ndarray, pd.Series]:
    """Codes and distinct cells. The last distinct cell is the empty one, so that code -1 finds it."""
    codes, values = pd.factorize(cells)
    if isinstance(values, pd.CategoricalIndex):
        values = values.astype(values.categories.dtype)
    if isinstance(values.dtype, pd.StringDtype):
        return codes, pd.Series(values.astype("str").array.take(np.r_[: len(values), -1], allow_fill=True))
    return codes, pd.Series([*values, None], dtype=object)


def texts_of(cells: pd.Series) -> pd.Series:
    """The cells that are text; the others are missing."""
    return cells.where([isinstance(cell, str) for cell in cells]).astype("str") if cells.dtype == object else cells


def matching(text: pd.Series, pattern: str) -> np.ndarray:
    """Where the whole text fits. pandas would parse the pattern in Python on every call."""
    found = pc.match_substring_regex(pa.array(text, pa.large_string()), f"^(?:{pattern})$")
    return found.fill_null(False).to_numpy(zero_copy_only=False)


def candidate_formats(parsed: ParsedColumn, other_columns: list[ParsedColumn], setting: str | None) -> list[str]:
    """The formats that fit best: by the column's own cells, then by the other columns, then by the setting."""
    evidence = parsed.evidence
    best = max(evidence.values())
    options = [option for option in evidence if evidence[option] == best]
    if best and setting in evidence and setting not in options:
        # One cell against the setting is more likely a slip than a sign that all the others are reversed.
        slip = best == 1 and parsed.differing([setting, options[0]]).sum() > 2
        if slip or evidence[setting]:
            return [setting]
    if len(options) > 1 and parsed.differing(options).any():
        backed = [option for option in options if any(other.evidence.get(option) for other in other_columns)]
        if len(backed) == 1 and not best:
            return backed
        return [setting] if setting in options else options
    return [setting] if setting in options else options[:1]
