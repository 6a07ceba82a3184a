"""What a daily card would change on the published one. A date is one decision. No storage here."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from ...kinds import HOTEL, Kind
from ...matching import among, beside, differs
from ...plans.stays import DAILY_COLUMNS, NIGHT_KEYS, RESTRICTIONS
from ...tables import Settings
from .cards import NIGHT_CELLS, Card, Span, typed_nights
from .changes import NOISE

PREVIOUS = [f"previous_{name}" for name in NIGHT_CELLS]


@dataclass(frozen=True, eq=False)
class DailyProposal:
    """It has the methods of `Proposal`. There are no thresholds: the optimiser has held what is not worth moving."""

    kind: ClassVar[Kind] = HOTEL
    day: ClassVar[str] = "date"
    keys: ClassVar[list[str]] = NIGHT_KEYS
    cells: ClassVar[list[str]] = list(NIGHT_CELLS)

    settings: Settings
    rows: pd.DataFrame  # in the order of the plan's nights
    span: Span

    @staticmethod
    def of(nights: pd.DataFrame, settings: Settings, span: Span) -> "DailyProposal":
        return DailyProposal(settings, typed_nights(nights[[*DAILY_COLUMNS, "sales", "reference_demand"]]), span)

    def switches(self, card: Card) -> bool:
        return len(card.rates) > 0

    def beside(self, card: Card) -> pd.DataFrame:
        """Every row with what is published for it, then the published nights that the plan lacks, with no values."""
        rows = beside(self.rows, card.by_night(), NIGHT_KEYS, self.cells)
        if rows["previous_rate"].count() >= len(card.nights):
            return rows
        dropped = card.nights[~among(card.nights, self.rows, NIGHT_KEYS)]
        dropped = dropped.rename(columns=dict(zip(self.cells, PREVIOUS, strict=True)))
        return pd.concat([rows, dropped.assign(sales=0.0, reference_demand=0.0)], ignore_index=True)

    def changes(self, card: Card, rejected: Card | None = None) -> pd.DataFrame:
        """The rows that differ, the most money first. The index is the row's place in the plan's nights, if any."""
        rows, switching = self.beside(card), self.switches(card)
        if switching:
            rows = rows[:0] if rejected and len(rejected.rates) else rows
        else:
            rows = rows[differs(rows, self.cells)]
            if rejected and rejected.daily:
                rows = rows[rows["date"].isin(rows["date"][~self._still_rejected(rows, rejected.nights)])]
        entering = (rows["date"] > _horizon(card)).to_numpy()
        reasons = {
            "switch": np.full(len(rows), switching),
            "dropped": rows["rate"].isna().to_numpy(),
            "new": rows["previous_rate"].isna().to_numpy() | entering,
            "restriction": differs(rows, RESTRICTIONS),
            "nightly rate": np.ones(len(rows), bool),
        }
        reason = pd.array(list(reasons), dtype="str")[np.argmax(list(reasons.values()), axis=0)]
        rows = rows.assign(reason=reason, at_stake=_at_stake(rows).mask(entering, 0.0))
        return rows.sort_values("at_stake", ascending=False, kind="stable")

    def with_tied(self, chosen: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["date"].isin(chosen["date"])]

    def automatic(self, card: Card, changes: pd.DataFrame) -> pd.DataFrame:
        """The dates on which only rates change, and all of them within the limits for automatic approval."""
        settings, move = self.settings, (changes["rate"] - changes["previous_rate"]).abs()
        if not settings.auto_approve or self.switches(card):
            return changes[:0]
        small = move <= changes["previous_rate"] * (settings.auto_approve_pct / 100 + NOISE)
        if settings.auto_approve_amount is not None:
            small &= move <= settings.auto_approve_amount + NOISE
        return changes[~changes["date"].isin(changes["date"][~small | differs(changes, RESTRICTIONS)])]

    def publication(self, rows: pd.DataFrame, card: Card) -> Card:
        if rows.empty:
            return Card.empty(HOTEL)
        # The published horizon moves on only as the dates that enter it are approved.
        reached = max(f"{rows['date'].max():%Y-%m-%d}", card.span.last_arrival if card.daily and card.span else "")
        span = self.span._replace(last_arrival=min(reached, self.span.last_arrival))
        cells = replace(Card.empty(HOTEL), nights=rows.sort_index()[DAILY_COLUMNS + PREVIOUS], span=span)
        return cells.in_place_of(card) if self.switches(card) else cells

    def _still_rejected(self, rows: pd.DataFrame, rejected: pd.DataFrame) -> np.ndarray:
        """The same restrictions and nearly the same rate were turned down, with the same ones on sale."""
        same = [*RESTRICTIONS, *PREVIOUS]
        then = beside(rows[NIGHT_KEYS], rejected, NIGHT_KEYS, ["rate"], "")["rate"]
        far = (rows["rate"] - then).abs() >= then * max(self.settings.hold_pct / 100, NOISE)
        return among(rows, rejected.drop_duplicates(NIGHT_KEYS, keep="last"), NIGHT_KEYS + same) & ~far.to_numpy()


def _horizon(card: Card) -> pd.Timestamp:
    """The last arrival on sale. The nights after it are there only to complete its stays."""
    if card.daily and card.span:
        return min(pd.Timestamp(card.span.last_arrival), card.nights["date"].max())
    return card.rates["arrival"].max()


def _at_stake(rows: pd.DataFrame) -> pd.Series:
    """The move on the planned room nights, and the rate on those that a restriction turns away or lets in."""
    new, old = (
        rows[[prefix + name for name in RESTRICTIONS]].to_numpy(float, na_value=np.nan) for prefix in ("", "previous_")
    )
    let_in = (new < old).any(axis=1) | rows["previous_rate"].isna()
    turned_away = (rows["reference_demand"] - rows["sales"]).clip(lower=0) * (new > old).any(axis=1)
    move = (rows["rate"] - rows["previous_rate"]).abs().fillna(0)
    return (rows["rate"].where(let_in, move) * rows["sales"] + rows["rate"] * turned_away).fillna(0)
