"""Problems that have no answer. They carry positions; the caller knows the names."""

from .arrays import Floats, Ints


class Oversold(Exception):
    """Without rationing, no allowed prices keep demand within capacity."""

    def __init__(self, excess: Floats) -> None:
        super().__init__(excess)
        self.excess = excess  # for each resource


class Unbounded(Exception):
    """Nothing limits these products' prices."""

    def __init__(self, products: Ints) -> None:
        super().__init__(products)
        self.products = products
