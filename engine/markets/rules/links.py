"""The rate rules, as links between prices: the nightly card, derived rates, the hierarchy and stay totals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...matching import positions
from ...notes import Note
from ...optimize.arrays import Floats, Ints, Mask, sum_by
from ...optimize.links import NO_GRID, Grid, Links
from ...tables import Property, Settings
from ...wording import product_names
from ..market import Rules
from ..terms import derived, segment_values
from .bounds import override_bounds

NIGHTLY = "one rate for every stay length (rate_card)"
DERIVED = "a derived rate (based_on)"
HIERARCHY = "the room hierarchy (min_gap)"
STAY_TOTAL = "a longer stay costing no less (longer_stay_costs_more)"


def rounding_grid(settings: Settings) -> Grid | None:
    if settings.round_to is None and settings.round_ending is None:
        return None
    ending = settings.round_ending or 0.0
    return Grid(settings.round_to or 10 ** np.floor(np.log10(ending or 0.1) + 1), ending)


def card_keys(prop: Property) -> list[str]:
    """The keys that tell one published rate from another."""
    nightly = prop.kind.dated and prop.rate_card == "by_arrival"
    return [key for key in prop.kind.product_keys if not (nightly and key == prop.kind.length)]


def pool_nightly_bounds(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    """One rate for all stay lengths has one reference: their average by nights of demand. Percentages apply to it."""
    if card_keys(prop) == prop.kind.product_keys:
        return products
    cell, reference = _cells(prop, products), products["reference_rate"].to_numpy()
    weight = products["reference_demand"].to_numpy() * products["periods"].to_numpy() + 1e-12
    count = cell.max() + 1
    shift = (sum_by(cell, weight * reference, count) / sum_by(cell, weight, count))[cell] / reference
    pooled = {
        s: np.where(products[f"{s}_from"] == "segment", products[s] * shift, products[s]) for s in ("floor", "ceiling")
    }
    # A bound in money on one side still beats a percentage on the other.
    floor = np.where(products["floor_from"] == "segment", np.minimum(*pooled.values()), pooled["floor"])
    return products.assign(floor=floor, ceiling=np.maximum(pooled["ceiling"], floor))


def rate_rules(prop: Property, products: pd.DataFrame, contract: Mask) -> Rules | None:
    """Contract rates stay as they are agreed, and so do rates derived from them: the other rules pass them by."""
    kind, settings = prop.kind, prop.settings
    if not kind.dated:
        return None
    nightly = card_keys(prop) != kind.product_keys
    steps = _hierarchy_steps(prop)
    follows = derived(prop, products["segment_row"].to_numpy())
    if not (nightly or steps or follows.any() or settings.longer_stay_costs_more):
        return None

    root, scale, orphan = _roots(prop, products, follows)
    cell = _cells(prop, products, contract)
    group = pd.factorize(cell[root])[0]
    ordered = products.loc[~contract[root], kind.product_keys].drop_duplicates(card_keys(prop))
    edges = [_hierarchy(prop, ordered, steps, card_keys(prop))]
    if settings.longer_stay_costs_more and not nightly:
        edges.append(_stay_totals(prop, ordered))
    edge = pd.concat(edges)
    lower, upper = edge["lower"].to_numpy(int), edge["upper"].to_numpy(int)
    ratio, gap = edge["ratio"].to_numpy(float) * scale[lower] / scale[upper], edge["gap"].to_numpy(float) / scale[upper]
    soft = products["filled"].to_numpy() & ~contract
    limits = override_bounds(prop, products)[:2] if soft.any() else None
    links = Links(group, scale, group[lower], group[upper], ratio, gap, soft, limits)

    shares_cell = np.bincount(cell)[cell] > 1
    ties = np.where(shares_cell, NIGHTLY, "").astype(object)
    ties[np.isin(group, group[follows & ~orphan]) & (follows | ~shares_cell)] = DERIVED
    warnings = _orphans(prop, products[orphan]) + _contracts_out_of_order(prop, products[contract])
    return Rules(links, ties, edge["rule"].to_numpy(object), warnings)


def _cells(prop: Property, products: pd.DataFrame, contract: Mask | None = None) -> Ints:
    """A number for each rate on the card. A contract rate always has its own."""
    contract = (products["floor_from"] == "contract").to_numpy() if contract is None else contract
    cell = products.groupby(card_keys(prop), sort=False).ngroup().to_numpy()
    return pd.factorize(np.where(contract, -1 - np.arange(len(products)), cell))[0]


def _roots(prop: Property, products: pd.DataFrame, follows: Mask) -> tuple[Ints, Floats, Mask]:
    """The product at the head of each one's `based_on` chain, the share of its rate, and those with no base."""
    root, scale, orphan = np.arange(len(products)), np.ones(len(products)), np.zeros(len(products), bool)
    if not follows.any():
        return root, scale, orphan
    segments, match = prop.tables["segments"], products["segment_row"].to_numpy()[follows]
    wanted = products.loc[follows, prop.kind.product_keys].assign(segment=segments["based_on"].array[match])
    base = positions(wanted, products)
    # On a nightly card, the first stay of the same day stands in for a length that the base lacks.
    first_stays = np.flatnonzero(~products.duplicated(card_keys(prop)))
    same_day = np.append(first_stays, -1)[positions(wanted, products.iloc[first_stays], card_keys(prop))]
    base = np.where(base >= 0, base, same_day)
    orphan[follows] = base < 0
    root[follows] = np.where(base >= 0, base, root[follows])
    scale[follows] = np.where(base >= 0, 1 - segment_values(segments, "discount_pct", match, 0.0) / 100, 1)
    for _ in range(len(segments)):
        if (root[root] == root).all():
            break
        root, scale = root[root], scale * scale[root]
    return root, scale, orphan


def _hierarchy_steps(prop: Property) -> dict[str, tuple[str, float]]:
    if "rooms" not in prop.tables:
        return {}
    rooms = prop.tables["rooms"].dropna(subset=["upgrade_to", "min_gap"])
    return {row.room_type: (row.upgrade_to, row.min_gap) for row in rooms.itertuples()}


def _hierarchy(
    prop: Property, products: pd.DataFrame, steps: dict[str, tuple[str, float]], keys: list[str]
) -> pd.DataFrame:
    """An edge to the nearest better room that has a rate for the same stay, with the gaps on the way added up."""
    category = prop.kind.category
    better, gaps = ({name: step[part] for name, step in steps.items()} for part in (0, 1))
    found = [pd.DataFrame(columns=["lower", "upper", "ratio", "gap", "rule"])]
    seeking = products[keys].assign(gap=0.0)
    while not (seeking := seeking[seeking[category].isin(list(steps))]).empty:
        seeking = seeking.assign(
            gap=seeking["gap"] + seeking[category].map(gaps), **{category: seeking[category].map(better)}
        )
        upper = positions(seeking[keys], products)
        hit = upper >= 0
        edges = {
            "lower": seeking.index[hit],
            "upper": products.index[upper[hit]],
            "gap": seeking["gap"].to_numpy()[hit],
        }
        found.append(pd.DataFrame({**edges, "ratio": 1.0, "rule": HIERARCHY}))
        seeking = seeking[~hit]
    return pd.concat(found)


def _stay_totals(prop: Property, products: pd.DataFrame) -> pd.DataFrame:
    kind = prop.kind
    others = [key for key in kind.product_keys if key != kind.length]
    stays = products.sort_values([*others, kind.length])
    upper = np.flatnonzero(stays.duplicated(others))
    length = stays[kind.length].to_numpy()
    edges = {"lower": stays.index[upper - 1], "upper": stays.index[upper], "ratio": length[upper - 1] / length[upper]}
    return pd.DataFrame({**edges, "gap": 0.0, "rule": STAY_TOTAL})


def _orphans(prop: Property, orphans: pd.DataFrame) -> list[Note]:
    if orphans.empty:
        return []
    return [
        Note(
            "rule",
            "based_on",
            "Derived rates (based_on) are priced on their own where the forecast has no base rate for the same stay: "
            f"{product_names(prop.kind, orphans)}.",
        )
    ]


def fit_filled_contracts(prop: Property, products: pd.DataFrame, grid: Grid | None) -> pd.DataFrame:
    """A contract rate that was estimated to complete the card was never agreed: round it, and keep the order."""
    contracts = products[products["floor_from"] == "contract"]
    filled, rate = contracts["filled"].to_numpy(), contracts["reference_rate"].to_numpy()
    if not filled.any():
        return products
    edge = _contract_edges(prop, contracts.reset_index(drop=True))
    links = replace(
        Links.none(len(rate)),
        **{end: edge[end].to_numpy(int) for end in ("lower", "upper")},
        **{term: edge[term].to_numpy(float) for term in ("ratio", "gap")},
    )
    grid = NO_GRID if grid is None else replace(grid, exempt=np.isin(rate, rate[~filled]))
    most = links.lowered(np.where(filled, np.inf, rate), grid)
    fitted = links.raised(np.where(filled, np.minimum(most, grid.nearest(rate)).clip(rate / 2), rate), grid)
    products = products.copy()
    for column in ("reference_rate", "floor", "ceiling"):
        products.loc[contracts.index[filled], column] = fitted[filled]
    return products


def _contract_edges(prop: Property, contracts: pd.DataFrame) -> pd.DataFrame:
    edges = [_hierarchy(prop, contracts, _hierarchy_steps(prop), prop.kind.product_keys)]
    if prop.settings.longer_stay_costs_more:
        edges.append(_stay_totals(prop, contracts))
    return pd.concat(edges)


def _contracts_out_of_order(prop: Property, contracts: pd.DataFrame) -> list[Note]:
    edge, rate = _contract_edges(prop, contracts), contracts["floor"]
    needed = edge["ratio"].to_numpy(float) * rate.loc[edge["lower"]].to_numpy() + edge["gap"].to_numpy(float)
    broken = edge[rate.loc[edge["upper"]].to_numpy() < needed - 1e-6]
    return [
        Note(
            "rule",
            "segments",
            f"Contract rates stay as agreed, although they conflict with {rule}: "
            f"{product_names(prop.kind, contracts.loc[edges['upper']])}.",
        )
        for rule, edges in broken.groupby("rule")
    ]
