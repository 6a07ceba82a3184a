from types import SimpleNamespace

import pytest

from engine.exports import channels
from tests.exports.cases import MONDAY


@pytest.fixture(autouse=True)
def set_today(monkeypatch):
    """Booking.com takes only dates near today, which here is the first arrival unless a test moves it."""

    def move(day):
        monkeypatch.setattr(channels, "date", SimpleNamespace(today=day.date))

    move(MONDAY)
    return move
