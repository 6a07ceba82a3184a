"""Small hotels on the daily card. With elasticity 1, demand is d0 (2 - p / rate), and the best rate is `rate`."""

import engine
from engine.tables import with_tables
from tests.optimize.cases import typed

ROOMY = "rooms; 99"
TEN_GUESTS = "arrival,demand,rate; 2027-03-01,10,100"
TWO_TYPES = "room_type,rooms; Standard,99; Suite,99"


def inn(settings=None, **tables):
    settings = {"rate_card": "daily", "complete_nights": 1} | (settings or {})
    return typed(settings, **{"forecast": TEN_GUESTS, "capacity": ROOMY} | tables)


def solved(settings=None, **tables):
    return engine.solve(inn(settings, **tables))


def rates(settings=None, **tables):
    """By date, then segment, then room type."""
    return solved(settings, **tables).daily_rates["rate"].tolist()


def solved_again(plan):
    return engine.solve(with_tables(plan.inputs, published_nights=plan.daily_rates))


def warned(plan, words):
    return any(words in warning for warning in plan.summary.warnings)
