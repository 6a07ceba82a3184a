"""How a long analysis reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], object]  # called with the share of the work that is done
