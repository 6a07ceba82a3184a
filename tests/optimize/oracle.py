"""The model as the paper writes it, price times sales, built row by row for SCIP. It shares no code with the engine."""

import pandas as pd
from pyscipopt import Model, quicksum

DAY = pd.Timedelta(days=1)


def network_margin(frames, rationing=True):
    """The best margin, or None if there is no plan."""
    model, rows = _model(), {row.product: row for row in frames["products"].itertuples()}
    price = {
        name: model.addVar(
            lb=0 if pd.isna(row.floor) else row.floor, ub=10 * row.rate if pd.isna(row.ceiling) else row.ceiling
        )
        for name, row in rows.items()
    }
    sales = {name: model.addVar(lb=0) for name in rows}
    for name, row in rows.items():
        others = quicksum(
            effect.cross_elasticity * (price[effect.other_product] / rows[effect.other_product].rate - 1)
            for effect in frames["cross_effects"].itertuples()
            if effect.product == name
        )
        demand = row.demand * (1 - row.elasticity * (price[name] / row.rate - 1) + others)
        model.addCons(sales[name] <= demand if rationing else sales[name] == demand)
    for resource in frames["resources"].itertuples():
        used = [use for use in frames["usage"].itertuples() if use.resource == resource.resource]
        model.addCons(quicksum(use.units * sales[use.product] for use in used) <= resource.capacity)
    return _maximum(model, [(price[name] - row.cost) * sales[name] for name, row in rows.items()])


def hotel_margin(frames, rules=lambda model, price: None, bounds=None):
    """For `cases.hotel_frames`. `rules` may constrain the prices, keyed by (arrival, nights, segment, type)."""
    model, price, sales, earned = _model(), {}, {}, []
    for row in frames["forecast"].merge(frames["segments"], on="segment").itertuples():
        key = (row.arrival, row.nights, row.segment, row.room_type)
        low, high = (row.rate * pct / 100 if row.elasticity else row.rate for pct in (row.floor_pct, row.ceiling_pct))
        low, high = (low, high) if bounds is None else bounds[key]
        price[key], sales[key] = model.addVar(lb=low, ub=high), model.addVar(lb=0, ub=5 * row.demand)
        line = row.demand * (1 - row.elasticity * (price[key] / row.rate - 1))
        if row.elasticity * (high / row.rate - 1) > 1:  # it can be priced past its null price, and then sells nothing
            sells = model.addVar(vtype="B")
            model.addCons(sales[key] <= 5 * row.demand * sells)
            line += 10 * row.demand * (1 - sells)
        model.addCons(sales[key] <= line)
        earned.append(row.nights * (price[key] * (1 - row.commission_pct / 100) - row.cost) * sales[key])
    for night, rows in frames["capacity"].groupby("date"):
        rooms = dict(zip(rows["room_type"], rows["rooms"], strict=True))
        staying = [key for key in sales if key[0] <= night < key[0] + key[1] * DAY]
        model.addCons(quicksum(sales[key] for key in staying if key[3] == "Suite") <= rooms["Suite"])
        model.addCons(quicksum(sales[key] for key in staying) <= rooms["Standard"] + rooms["Suite"])
    rules(model, price)
    return _maximum(model, earned)


def _model():
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": 2e-6, "limits/time": 120})
    return model


def _maximum(model, terms):
    margin = model.addVar(lb=None)
    model.addCons(margin <= quicksum(terms))
    model.setObjective(margin, "maximize")
    model.optimize()
    if model.getStatus() == "infeasible":
        return None
    assert model.getStatus() in ("optimal", "gaplimit")
    return model.getObjVal()
