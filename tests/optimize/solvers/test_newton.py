import cvxpy as cp
import numpy as np
import pytest

import engine
from benchmarks.agreement import random_problem
from engine.markets import build_market
from engine.optimize.certificate import gap
from engine.optimize.independent import separable
from engine.optimize.solvers import newton
from engine.optimize.solvers.backend import LIBRARY_SOLVERS, PIQP, Solver
from engine.optimize.solvers.newton_solver import NewtonSolver
from engine.tables import with_tables
from tests.optimize.cases import build, hotel_frames


def margin(problem, solution):
    return problem.margin(solution.prices, solution.sales)


@pytest.mark.slow
@pytest.mark.parametrize("cases", [20, pytest.param(200, marks=pytest.mark.slow)])
def test_newton_agrees_with_the_library_solvers_and_rarely_falls_back(cases):
    solvers = []
    for seed in range(cases):
        problem = random_problem(seed)
        ours = separable.solve(problem, solvers=(separable.NEWTON, *LIBRARY_SOLVERS), least=False)
        theirs = separable.solve(problem, solvers=LIBRARY_SOLVERS, least=False)
        assert margin(problem, ours) == pytest.approx(margin(problem, theirs), rel=1e-7, abs=1e-6), seed
        assert gap(problem, ours) <= 1e-6, seed
        solvers.append(ours.solver)
    assert solvers.count("Newton") >= 0.98 * cases


@pytest.mark.parametrize("cases", [3, pytest.param(20, marks=pytest.mark.slow)])
def test_newton_itself_reaches_the_same_rates_from_a_warm_start(cases):
    from_far = []
    for seed in range(cases):
        problem = random_problem(seed)
        cold = separable.solve(problem, solvers=(separable.NEWTON,))
        near = [separable.solve(problem, share * cold.bid_prices, (separable.NEWTON,)) for share in (1, 0)]
        far = separable.solve(problem, 3 * cold.bid_prices[::-1], (separable.NEWTON, PIQP))
        for warm in (*near, far):
            assert list(warm.prices) == pytest.approx(list(cold.prices), rel=1e-6, abs=1e-8 * problem.money_scale)
        from_far.append(far.solver)
    assert from_far.count("Newton") >= 0.9 * cases


@pytest.fixture(scope="module")
def crowded():
    return build(hotel_frames(1, days=12, lengths=7, segments=tuple(f"S{n}" for n in range(20)), whole=False))


def test_an_edit_is_solved_by_newton_from_the_earlier_bid_prices(crowded, monkeypatch):
    earlier, starts, solve = engine.solve(crowded), [], newton.solve
    monkeypatch.setattr(newton, "solve", lambda qp, start: starts.append(start) or solve(qp, start))
    edited = with_tables(crowded, segments=crowded.tables["segments"].assign(cost=5.0))
    summary = engine.solve(edited, start=earlier).summary
    assert (summary.solver, summary.status) == ("Newton", "optimal")
    in_money = starts[0] * build_market(edited).problem.money_scale
    assert list(in_money) == pytest.approx(list(earlier.bid_prices.bid_price))


def test_piqp_takes_over_when_newton_gives_up(crowded, monkeypatch):
    first = engine.solve(crowded).summary
    monkeypatch.setattr(newton, "MOST_ROUNDS", 1)
    second = engine.solve(crowded).summary
    assert (first.solver, second.solver) == ("Newton", "PIQP")
    assert second.margin == pytest.approx(first.margin, rel=1e-9)


def test_a_wrong_answer_from_newton_is_caught_by_the_check(crowded, monkeypatch, caplog):
    caplog.set_level("INFO", "engine.optimize")
    monkeypatch.setattr(newton, "solve", lambda qp, start: (np.nan_to_num(qp.most, posinf=0), 0 * qp.capacity))
    summary = engine.solve(crowded).summary
    assert (summary.solver, summary.status) == ("PIQP", "optimal")
    assert "Newton gave up: its plan failed the check: capacity is exceeded" in caplog.text


def test_a_feasible_answer_without_proof_is_passed_over(monkeypatch):
    problem = random_problem(1)
    monkeypatch.setattr(newton, "solve", lambda qp, start: (0 * qp.gain, 0 * qp.capacity))
    assert gap(problem, separable.solve(problem, solvers=(separable.NEWTON,))) == 1
    assert separable.solve(problem, solvers=(separable.NEWTON, PIQP)).solver == "PIQP"


def test_clarabel_takes_over_at_piqps_iteration_limit():
    problem = random_problem(1)
    assert (
        separable.solve(problem, solvers=(Solver("PIQP", cp.PIQP, {"max_iter": 1}), *LIBRARY_SOLVERS[1:])).solver
        == "Clarabel"
    )


def test_a_problem_of_another_structure_is_refused():
    x = cp.Variable(2, bounds=[0, 1])
    model = cp.Problem(cp.Minimize(cp.quad_form(x, np.array([[2, 1], [1, 2]]))), [cp.sum(x) <= 1])
    with pytest.raises(cp.SolverError, match="not separable"):
        model.solve(solver=NewtonSolver())
