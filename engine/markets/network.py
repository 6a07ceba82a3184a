"""Any business with shared capacity: products, resources, and what uses what."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..tables import Property
from .cross import cross_matrix
from .market import Inventory, Offer
from .terms import product_terms


def offer(prop: Property) -> Offer:
    products, assumptions = product_terms(prop, prop.tables["products"])
    resources, usage, effects = (prop.tables[name] for name in ("resources", "usage", "cross_effects"))
    product, resource = pd.Index(products["product"]), pd.Index(resources["resource"])
    capacity = resources["capacity"].to_numpy(float)
    places = (resource.get_indexer(usage["resource"]), product.get_indexer(usage["product"]))
    inventory = Inventory(
        resources=pd.DataFrame({"resource": resource, "available": capacity, "stock": capacity, "booked": 0.0}),
        footprint=np.arange(len(products)),
        usage=sp.csc_array((usage["units"].to_numpy(float), places), shape=(len(resource), len(product))),
        capacity=capacity,
        upgrade_to=np.full(len(resource), -1),
    )
    inventory.usage.eliminate_zeros()
    pairs = (product.get_indexer(effects["product"]), product.get_indexer(effects["other_product"]))
    cross = cross_matrix(*pairs, effects["cross_elasticity"].to_numpy(float), len(products))
    return Offer(products, inventory, cross, tuple(assumptions))
