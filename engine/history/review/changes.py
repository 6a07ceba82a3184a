"""What a plan would change on the published card, and how much each change matters. No storage here."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ...kinds import Kind
from ...matching import among, beside
from ...optimize.problem import Problem
from ...plans.plan import Plan
from ...tables import Settings
from .cards import LIMIT_CELLS, RATE_CELLS, Card, limit_keys
from .linked import Linkage
from .overselling import accepted, overselling

NOISE = 1e-6  # a smaller relative difference is the solver's, and no change

# Why a row is queued. The first that applies is given.
REASONS = {
    "switch": "The hotel changes to another kind of card, which is approved as a whole.",
    "new": "Nothing is published for it yet, or it has only just entered the forecast.",
    "dropped": "It has left the forecast. Approve to close it; reject to keep it on sale.",
    "status": "It opens, closes or becomes limited.",
    "rate": "The move reaches both thresholds.",
    "restriction": "A restriction is set, changed or lifted.",
    "nightly rate": "The move is worth making.",
    "limit": "A limit moves by the threshold or more.",
    "capacity": "The move is small, but without it the card would oversell.",
    "linked": "The move is small, but a rule links it to one that is pending or published.",
}


@dataclass(frozen=True, eq=False)
class Proposal:
    """A plan as a card. A hotel's protection limits ride on the shortest stay of those that they govern."""

    cells: ClassVar[list[str]] = [*RATE_CELLS, *LIMIT_CELLS]

    kind: Kind
    settings: Settings
    rows: pd.DataFrame  # in the order of the plan's products
    linkage: Linkage
    demand_model: Problem

    @staticmethod
    def of(plan: Plan, linkage: Linkage) -> "Proposal":
        kind, products = plan.inputs.kind, plan.products
        rows = products[[*kind.product_keys, "rate", "status", "demand", "sales", "periods", "reference_rate"]].assign(
            status=products["status"].astype("str"),
            limit=products["sales"].where(products["status"] == "limited"),
            protected=np.nan,
            booking_limit=np.nan,
            governed_demand=np.nan,
        )
        if plan.protection is not None:
            keys, cells = limit_keys(kind), list(LIMIT_CELLS)
            stays = rows.groupby(keys, sort=False)
            shortest = rows[kind.length] == stays[kind.length].transform("min")
            rows["governed_demand"] = stays["demand"].transform("sum")
            rows.loc[shortest, cells] = beside(rows.loc[shortest, keys], plan.protection, keys, cells, "")[cells]
        return Proposal(kind, plan.inputs.settings, rows, linkage, plan.demand_model)

    @property
    def day(self) -> str:
        return self.kind.start

    @property
    def keys(self) -> list[str]:
        return self.kind.product_keys

    def switches(self, card: Card) -> bool:
        """Whether `card` is of the other form, so that this one can only replace it as a whole."""
        return card.daily

    def beside(self, card: Card) -> pd.DataFrame:
        """Every row with what is published for it, then the published rates that the plan lacks, as closures."""
        keys = self.kind.product_keys
        rows = beside(self.rows, card.stays(self.rows), keys, list(RATE_CELLS))
        rows = beside(rows, card.limits, limit_keys(self.kind), list(LIMIT_CELLS))
        rows.loc[rows["booking_limit"].isna(), [f"previous_{name}" for name in LIMIT_CELLS]] = np.nan
        on_sale = card.rates[card.rates["status"] != "closed"]
        dropped = on_sale[~among(on_sale, self.rows, keys)]
        if dropped.empty:
            return rows
        previous = {f"previous_{name}": dropped[name] for name in RATE_CELLS}
        closures = dropped.assign(**previous, status="closed", limit=np.nan, demand=0.0, sales=0.0, periods=1)
        return pd.concat([rows, closures], ignore_index=True)

    def changes(self, card: Card, rejected: Card | None = None) -> pd.DataFrame:
        """The rows to decide, the most money first. The index is the row's place in the plan's products, if any."""
        rows = self.beside(card)
        if self.switches(card):
            rows = rows.assign(reason="switch", at_stake=_at_stake(rows))
            return rows[: 0 if rejected and len(rejected.rates) else None].sort_values("at_stake", ascending=False)
        undecided = ~self._still_rejected(rows, rejected)
        reasons = {
            "new": rows["previous_rate"].isna().to_numpy(),
            "dropped": np.arange(len(rows)) >= len(self.rows),
            "status": (rows["status"] != rows["previous_status"]).to_numpy(),
            "rate": self._rate_moved(rows["rate"], rows["previous_rate"]),
            "limit": np.any([self._limit_moved(rows, name) for name in ("limit", *LIMIT_CELLS)], axis=0),
        }
        queued = np.any(list(reasons.values()), axis=0) & undecided
        reasons["capacity"] = np.zeros(len(rows), dtype=bool)
        while True:
            more = self._broken_by(rows, queued) & moves(rows) & undecided & ~queued
            if not more.any():
                # What a rejection oversells is the approver's choice, and no reason to queue other rows.
                more = self._oversold_by(rows, queued | ~undecided)
                reasons["capacity"] |= more
            if not more.any():
                break
            queued |= more
        names = pd.array([*reasons, "linked"], dtype="str")
        first = np.argmax([*reasons.values(), queued], axis=0)
        queue = rows.assign(reason=names[first], at_stake=_at_stake(rows))[queued]
        return queue.sort_values("at_stake", ascending=False, kind="stable")

    def with_tied(self, chosen: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
        """Those of `rows` that are in `chosen`, or share a rate with one that is: they are decided together."""
        tied = np.flatnonzero(self.linkage.tied_to(self.rows.index.isin(chosen.index)))
        return rows[rows.index.isin(chosen.index) | rows.index.isin(tied)]

    def automatic(self, card: Card, changes: pd.DataFrame) -> pd.DataFrame:
        """The changes within the limits for automatic approval that can be published without the others."""
        settings = self.settings
        if not settings.auto_approve:
            return changes[:0]
        small = changes["reason"].isin(["rate", "limit", "capacity", "linked"])
        for name in ("rate", "limit", *LIMIT_CELLS):
            new, old = changes[name], changes[f"previous_{name}"]
            within = (new - old).abs() <= old * (settings.auto_approve_pct / 100 + NOISE)
            small &= within if name == "rate" else within | ~self._limit_moved(changes, name)
        if settings.auto_approve_amount is not None:
            small &= (changes["rate"] - changes["previous_rate"]).abs() <= settings.auto_approve_amount + NOISE
        rows = self.beside(card)
        approved = rows.index.isin(changes.index[small])
        while (breaking := approved & self._broken_by(rows, approved)).any():
            approved &= ~breaking
        return changes[approved[changes.index]]

    def publication(self, rows: pd.DataFrame, card: Card) -> Card:
        def cells(keys: list[str], names: list[str]) -> list[str]:
            return [*keys, *names, *(f"previous_{name}" for name in names)]

        rows = rows.sort_index()
        limits = rows.loc[rows["booking_limit"].notna(), cells(limit_keys(self.kind), list(LIMIT_CELLS))]
        published = Card(self.kind, rows[cells(self.kind.product_keys, list(RATE_CELLS))], limits)
        return published.in_place_of(card) if self.switches(card) and len(rows) else published

    def _broken_by(self, rows: pd.DataFrame, approved: np.ndarray) -> np.ndarray:
        if not self.linkage.binds:
            return np.zeros(len(rows), dtype=bool)
        size, planned = len(self.rows), self.rows["rate"].to_numpy()
        rates = np.where(approved[:size], planned, rows["previous_rate"].to_numpy()[:size])
        return np.pad(self.linkage.broken(rates), (0, len(rows) - size))

    def _oversold_by(self, rows: pd.DataFrame, approved: np.ndarray) -> np.ndarray:
        size = len(self.rows)
        return np.pad(overselling(self.demand_model, rows.iloc[:size], approved[:size]), (0, len(rows) - size))

    def _rate_moved(self, new: pd.Series, old: pd.Series) -> np.ndarray:
        move, noise = (new - old).abs(), old * NOISE
        least = np.maximum(self.settings.change_threshold, old * self.settings.change_threshold_pct / 100)
        return ((move > noise) & (move >= least - noise)).to_numpy()

    def _limit_moved(self, rows: pd.DataFrame, name: str) -> np.ndarray:
        new, old = rows[name], rows[f"previous_{name}"]
        move = (new - old).abs()
        return ((move > NOISE) & (move >= self.settings.limit_threshold - NOISE) | new.notna() & old.isna()).to_numpy()

    def _still_rejected(self, rows: pd.DataFrame, rejected: Card | None) -> np.ndarray:
        """A rejection outlasts the new solve that an override brings, unless that moves the recommendation."""
        if rejected is None or rejected.rates.empty:
            return np.zeros(len(rows), dtype=bool)
        keys = self.kind.product_keys
        then = beside(rows[keys], rejected.rates, keys, ["rate", "status"], "")
        return (then["status"] == rows["status"]).to_numpy() & ~self._rate_moved(rows["rate"], then["rate"])


def by_date(changes: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    """For each date, the most money first: its changes, their average move weighted by sales, and their stake."""
    day = "date" if "date" in changes else kind.start
    weight = (changes["sales"] + NOISE).where(changes["previous_rate"].notna() & changes["rate"].notna())
    parts = {"changes": 1, "new": weight * changes["rate"], "old": weight * changes["previous_rate"]}
    sums = changes[[day, "at_stake"]].assign(**parts).groupby(day, as_index=False).sum()
    dates = sums.assign(change=sums["new"] / sums["old"] - 1)[[day, "changes", "change", "at_stake"]]
    return dates.sort_values("at_stake", ascending=False, kind="stable")


def moves(rows: pd.DataFrame) -> np.ndarray:
    return ((rows["rate"] - rows["previous_rate"]).abs() > rows["rate"] * NOISE).to_numpy()


def _at_stake(rows: pd.DataFrame) -> pd.Series:
    """The revenue that a change touches: the move on the planned sales, and the sales that a control lets in or out."""
    demand, sales = rows["demand"].to_numpy(), rows["sales"]
    allowed = accepted(demand, rows["previous_status"], rows["previous_limit"])
    new, old = (np.minimum(rows[name], rows["governed_demand"]) for name in ("booking_limit", "previous_booking_limit"))
    units = np.fmax((sales - allowed).abs(), (new - old).abs())
    return rows["periods"] * ((rows["rate"] - rows["previous_rate"]).abs().fillna(0) * sales + rows["rate"] * units)
