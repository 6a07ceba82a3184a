import pytest

from engine.optimize.daily import rates
from tests.markets.daily.inn import solved


def test_a_large_cards_rough_round_is_never_its_last(monkeypatch):
    tolerances, piqp = [], rates._piqp
    monkeypatch.setattr(rates, "_piqp", lambda tolerance: tolerances.append(tolerance) or piqp(tolerance))
    monkeypatch.setattr(rates, "LARGE", 0)
    monkeypatch.setattr(rates, "SETTLED_IF_LARGE", 1e9)
    # Demand is 20 - rate / 10. It fills 8 rooms at 120, where one more room would bring 2 x 120 - 200.
    night = solved(capacity="rooms; 8").nights.loc[0]
    assert [night["unrounded_rate"], night["hurdle"]] == pytest.approx([120, 40], abs=1e-3)
    assert tolerances == [rates.ROUGH, rates.PRECISE]
