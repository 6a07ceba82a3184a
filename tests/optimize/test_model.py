import logging

import cvxpy as cp
import numpy as np
import pytest

from engine.markets import build_market
from engine.optimize import model
from engine.optimize.solvers.backend import CLARABEL, Solver, SolverFailed
from tests.optimize.cases import build, network_frames, typed

ONE_ITERATION = Solver("PIQP", cp.PIQP, {"max_iter": 1})


def sell_at_reference_rates(solvers):
    """Six guests each at 100 and at 80, for eight rooms."""
    forecast = "arrival,segment,demand,rate; 2027-03-01,A,6,100; 2027-03-01,B,6,80"
    problem = build_market(typed(forecast=forecast, capacity="rooms; 8")).problem
    sales, products = cp.Variable(2, nonneg=True), np.arange(2)
    constraints = model.within_capacity(problem, sales, problem.footprint, problem.capacity)
    constraints |= model.within_demand(problem, cp.Constant(problem.reference), sales, products)
    duals = model.maximise(problem, model.margin(problem, problem.reference, sales, products), constraints, solvers)
    return sales.value, duals


def test_duals_are_in_money_and_read_by_name():
    sales, duals = sell_at_reference_rates([CLARABEL])
    assert list(sales) == pytest.approx([6, 2])
    assert list(duals[model.CAPACITY]) == pytest.approx([80])
    assert list(duals[model.DEMAND]) == pytest.approx([20, 0], abs=1e-6)


def test_the_log_says_why_a_solver_gave_up_and_which_took_over(caplog):
    with caplog.at_level(logging.DEBUG, "engine.optimize"):
        sell_at_reference_rates([ONE_ITERATION, CLARABEL])
    assert caplog.messages[0] == "PIQP gave up: it stopped with the status user_limit"
    assert caplog.messages[1].startswith("Clarabel solved")


def test_the_error_gives_every_solvers_reason_once():
    with pytest.raises(SolverFailed, match=r"^No solver found .*\(PIQP: [^;:]*; PIQP: [^;:]*\)\. Look for"):
        sell_at_reference_rates([ONE_ITERATION, ONE_ITERATION])


def test_margin_near_touches_the_margin_at_its_plan_and_is_never_above_it():
    problem, random = build_market(build(network_frames(0))).problem, np.random.default_rng(0)
    plans = [(random.uniform(problem.floor, problem.ceiling), random.uniform(0, 40, 4)) for _ in range(20)]
    near = [model.margin_near(problem, plans[0], *map(cp.Constant, plan), np.arange(4)).value for plan in plans]
    true = [problem.margin(*plan) for plan in plans]
    assert near[0] == pytest.approx(true[0])
    assert np.less(near[1:], true[1:]).all()
