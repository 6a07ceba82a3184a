from . import separable
from .problem import Problem, Solution
from .arrays import Floats


def solve_problem(problem: Problem, start: Floats | None = None, time_limit: float = 20.0) -> Solution:
    return separable.solve(problem, start)
