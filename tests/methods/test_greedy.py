import pytest

from evcspp_core import solve
from tests import cases


def greedy_as_in_the_paper(problem):
    stations = list(range(len(problem.cost)))
    while True:
        for site in sorted(stations, key=lambda site: -problem.cost[site]):
            rest = [other for other in stations if other != site]
            if cases.is_valid(problem, rest):
                stations = rest
                break
        else:
            return tuple(stations)


def test_the_quick_greedy_makes_the_papers_choices():
    problems = (cases.random_problem(seed, 16) for seed in range(600))
    comparable = [problem for problem in problems if cases.is_valid(problem, range(16))]
    assert len(comparable) > 30
    for problem in comparable:
        assert solve(problem, "greedy").stations == greedy_as_in_the_paper(problem)


@pytest.mark.parametrize(("cost", "kept"), [([1, 1, 1], 2), ([1, 9, 2], 0)])
def test_ties_go_by_input_order_and_a_freed_link_is_dropped(cost, kept):
    problem = cases.on_a_line(0, 8, 16, cost=cost, demand=[0, 1, 0])
    assert solve(problem, "greedy").stations == (kept,)
