"""Price tests on a solved daily card. The plan, its holding and the review all go by the rates without them."""

import numpy as np

from ..errors import SolveError
from ..forecasting.elasticity.design import signs
from ..forecasting.elasticity.on_sale import latest
from ..markets.daily.nights import DailyMarket
from ..optimize.arrays import Floats, Mask, any_by
from ..optimize.daily.card import CENT
from ..optimize.daily.testing import SLACK, broken_nights, tested_sides
from ..tables import Property, as_of


def testing(prop: Property) -> bool:
    """Whether tests are on and still worth their cost. Only reservations can show what they did."""
    facts = prop.derived.get("testing")
    return prop.settings.price_tests and facts is not None and not facts["enough"].item()


def tested_columns(prop: Property, daily: DailyMarket, rates: Floats) -> dict[str, Floats]:
    """By cell, for the plan's free `rates` and for the published ones: the rate to sell at, and its random step."""
    card = daily.card
    own, published = card.cell_rates(rates), daily.published
    columns = {"tested_rate": own, "test_step": 0 * own, "tested_published": published, "published_step": 0 * own}
    if testing(prop):
        # A published night that today's rules would not make is left as it is until its change is approved.
        same = (np.abs(card.cell_rates(card.published) - published) < CENT / 2) | (daily.role == "contract")
        outdated = any_by(daily.cells.night, ~same, card.stays.nights) | broken_nights(card, card.published, card.firm)
        tested, step = _tested(prop, daily, np.where(outdated[card.night], rates, card.published), outdated)
        columns["tested_published"], columns["published_step"] = np.where(step != 0, tested, published), step
        columns["tested_rate"], columns["test_step"] = _tested(prop, daily, rates, np.zeros_like(outdated))
    return columns


def sides(
    prop: Property, daily: DailyMarket, rates: Floats, untested: Mask | bool = False
) -> tuple[Floats, Floats, Floats]:
    """For each free rate: its night's sign, and the rate under each sign."""
    card, settings, overrides = daily.card, prop.settings, daily.overrides
    by_hand = (overrides.floor > 0) | np.isfinite(overrides.ceiling) | (overrides.factor != 1) | (overrides.amount != 0)
    by_hand |= overrides.restrictions.restricted | overrides.decided
    untested = untested | any_by(daily.cells.night, by_hand & (daily.role != "contract"), card.stays.nights)
    sign = (signs(settings.name, as_of(prop).date(), daily.cells.dates) * ~untested)[card.night]
    size = settings.price_test_pct / 100
    if settings.max_move_pct is not None:  # the move from one side to the other must keep the limit
        size = min(size, settings.max_move_pct / (200 + settings.max_move_pct))
    return sign, *tested_sides(card, rates, daily.bounds.unlimited, size * np.abs(sign))


def _tested(prop: Property, daily: DailyMarket, rates: Floats, untested: Mask) -> tuple[Floats, Floats]:
    card = daily.card
    sign, low, high = sides(prop, daily, rates, untested)
    # A test adds nothing to a move that already takes up the limit.
    least, most = _move_range(prop, daily, rates)
    inside = tested_sides(card, rates, (np.maximum(least, low), np.minimum(most, high)), np.ones(len(rates)))
    tested = np.where(sign > 0, inside[1], inside[0])

    bounds = np.minimum(daily.bounds.unlimited[0], rates), np.maximum(daily.bounds.unlimited[1], rates)
    # The limit counts from the last step too, so a rate that uses all of it may need a step back.
    within = np.where(high > low, np.clip(tested, card.grid.up(least), card.grid.down(most)), tested)
    too_far = np.abs(within - rates) > rates * prop.settings.price_test_pct / 100 + SLACK
    unfit = broken_nights(card, within, bounds) | any_by(card.night, too_far, card.stays.nights)
    tested = np.where(unfit[card.night], tested, within)
    if (broken_nights(card, tested, bounds) & ~broken_nights(card, rates, bounds)).any():
        raise SolveError("A price test failed its check, and the plan is not shown. Turn price_tests off.")
    cells = card.cell_rates(tested)
    step = cells / card.cell_rates((low + high) / 2) - 1
    return cells, np.where(card.ties @ (high - low) > 0, step, 0.0).round(6)


def _move_range(prop: Property, daily: DailyMarket, rates: Floats) -> tuple[Floats, Floats]:
    """From what guests were asked this morning, with its test."""
    limit, table = prop.settings.max_move_pct, prop.tables["rates_on_sale"]
    if limit is None:
        return 0 * rates, np.full(len(rates), np.inf)
    low, high = daily.bounds.sources["move limit"]
    last = latest(table, as_of(prop).date())
    asked = np.full(daily.cells.size + 1, np.nan)
    asked[daily.cells.locate(last["date"], last)] = last["rate"] * (1 + last["step"])
    asked = asked[daily.card.own_cell]
    return np.where(asked > 0, asked * (1 - limit / 100), low), np.where(asked > 0, asked * (1 + limit / 100), high)
