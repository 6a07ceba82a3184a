"""Seeded hotels, and the daily card stated for SCIP straight from their rows. It shares no code with the engine."""

import random
from datetime import date, timedelta

import pyscipopt

FIRST = date(2027, 3, 1)


def seeded_hotel(seed):
    """Tables as lists of rows. The bounds are in money, so that they need no reference rate by night."""
    draw = random.Random(seed)
    nights, types = draw.choice([3, 4, 5]), draw.choice([["Standard"], ["Standard", "Suite"]])
    wide = {"floor_pct": 10, "ceiling_pct": 1000, "cost": draw.choice([0, 15])}
    segments = [
        {
            "segment": "Direct",
            "elasticity": draw.uniform(0.6, 2),
            "lowest_rate": 70,
            "highest_rate": draw.choice([150, 230]),
        },
        {"segment": "Agency", "elasticity": draw.uniform(1, 4), "commission_pct": 15},
        {"segment": "Firm", "elasticity": 0, "contract_rate": draw.choice([60, 90])},
    ]
    own_base = {"lowest_rate": 60, "highest_rate": 200}
    segments[1] |= own_base if seed % 4 == 3 else {"based_on": "Direct", "discount_pct": draw.choice([0, 10])}
    rooms = [{"room_type": "Standard", "upgrade_to": "Suite", "min_gap": 20}, {"room_type": "Suite"}]
    rooms[1] |= {"supplement": 35} if seed % 3 == 2 else {}
    peak = [draw.choice([1, 1, 2.5]) for _ in range(nights)]
    stays = [
        (day, length, segment, room_type)
        for day in range(nights)
        for length in range(1, min(3, nights - day) + 1)
        for segment in ("Direct", "Agency", "Firm")
        for room_type in types
    ]
    needed = [(0, 1, segment["segment"], room_type) for segment in segments for room_type in types]
    forecast = [
        {
            "arrival": FIRST + timedelta(day),
            "nights": length,
            "segment": segment,
            "room_type": room_type,
            "demand": draw.uniform(1, 8) * peak[day] / (2 if room_type == "Suite" else 1),
            "rate": draw.uniform(85, 125) + 40 * (room_type == "Suite"),
        }
        for day, length, segment, room_type in sorted({*needed, *draw.sample(stays, 14)})
    ]
    size = draw.choice([12, 20, 35])
    capacity = [
        {"date": FIRST + timedelta(day), "room_type": name, "rooms": size // (3 if name == "Suite" else 1)}
        for day in range(nights)
        for name in types
    ]
    tables = {"forecast": forecast, "capacity": capacity, "segments": [wide | row for row in segments]}
    if len(types) > 1:
        tables["rooms"] = rooms
    if seed % 5 == 4:
        tables["cross_effects"] = [{"segment": "Direct", "other_segment": "Agency", "cross_elasticity": 0.3}]
    return tables


def best_margin(tables, seconds=30):
    """SCIP's best margin and its bound. Any stay may be limited, so no choice of restrictions can earn more."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": 5e-4, "timing/clocktype": 1})
    segments = {row["segment"]: row for row in tables["segments"]}
    rooms = {row["room_type"]: row for row in tables.get("rooms", [])}
    rate = {}
    for name, segment in segments.items():
        for night in tables["capacity"]:
            day, room_type = night["date"], night["room_type"]
            if "contract_rate" in segment:
                rate[day, name, room_type] = segment["contract_rate"]
            elif "based_on" in segment:
                rate[day, name, room_type] = rate[day, segment["based_on"], room_type] * (
                    1 - segment["discount_pct"] / 100
                )
            else:
                rate[day, name, room_type] = model.addVar(lb=segment["lowest_rate"], ub=segment["highest_rate"])
                if room_type == "Suite":
                    step = rate[day, name, "Suite"] - rate[day, name, "Standard"]
                    fixed = rooms["Suite"].get("supplement")
                    model.addCons(step == fixed if fixed else step >= rooms["Standard"]["min_gap"])

    def key(stay, segment=None):
        return stay["arrival"], stay["nights"], segment or stay["segment"], stay["room_type"]

    def days(stay):
        return [stay["arrival"] + timedelta(later) for later in range(stay["nights"])]

    price = {key(stay): model.addVar(ub=250) for stay in tables["forecast"]}
    move = {key(stay): price[key(stay)] / stay["rate"] - 1 for stay in tables["forecast"]}
    taken, margins = {(night["date"], night["room_type"]): 0 for night in tables["capacity"]}, []
    for stay in tables["forecast"]:
        segment, most = segments[stay["segment"]], 10 * stay["demand"]
        paid = pyscipopt.quicksum(rate[day, stay["segment"], stay["room_type"]] for day in days(stay))
        model.addCons(stay["nights"] * price[key(stay)] == paid)
        share, crossed = 1 - segment["elasticity"] * move[key(stay)], False
        for effect in tables.get("cross_effects", []):
            if effect["segment"] == stay["segment"] and key(stay, effect["other_segment"]) in move:
                share, crossed = share + effect["cross_elasticity"] * move[key(stay, effect["other_segment"])], True
        sold, booked, revenue = model.addVar(ub=most), model.addVar(vtype="B"), model.addVar()
        model.addCons(sold <= most * booked)
        model.addCons(sold <= stay["demand"] * share + most * (1 - booked))
        model.addCons(revenue <= price[key(stay)] * sold)
        if segment["elasticity"] and not crossed:  # implied by the rows above, and makes the search much shorter
            highest = stay["rate"] * (1 + (1 - sold / stay["demand"]) / segment["elasticity"])
            model.addCons(revenue <= highest * sold)
        margins.append(
            stay["nights"] * (revenue * (1 - segment.get("commission_pct", 0) / 100) - segment["cost"] * sold)
        )
        for day in days(stay):
            taken[day, stay["room_type"]] += sold
    left = {(night["date"], night["room_type"]): night["rooms"] for night in tables["capacity"]}
    for (day, room_type), available in left.items():
        also = [(day, "Suite")] if room_type == "Standard" and rooms else []
        spare = available - taken[day, room_type] + sum(left[other] - taken[other] for other in also)
        if not isinstance(spare, int):
            model.addCons(spare >= 0)
    model.setObjective(pyscipopt.quicksum(margins), "maximize")
    model.optimize()
    return model.getObjVal(), model.getDualbound()
