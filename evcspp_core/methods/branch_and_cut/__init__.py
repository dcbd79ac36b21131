"""Method V: reductions, local search, then one MILP with connection cuts added as needed."""

from evcspp_core.methods.branch_and_cut.heuristics import EASY_SITES, Heuristics
from evcspp_core.methods.branch_and_cut.reductions import reduce
from evcspp_core.methods.branch_and_cut.tree import branch_and_cut
from evcspp_core.methods.greedy import Pruner
from evcspp_core.methods.search import Search
from evcspp_core.model.regions import Region


def run(region: Region, search: Search) -> None:
    pruner = Pruner(region, search.is_over)
    built = pruner.greedy(pruner.everything)
    search.offer(region, built)
    core, built = reduce(region, built, search)
    for effort in (1, 4):  # a cheaper plan lets the reductions remove more, which speeds the search
        if len(core) > EASY_SITES and not search.is_done():
            heuristics = Heuristics(core, built, search)
            heuristics.anneal(effort)
            core, built = reduce(core, heuristics.best, search)
    while not search.is_done():
        cutoff = search.cost
        heuristics = Heuristics(core, built, search)
        branch_and_cut(core, heuristics, search)
        if search.cost > cutoff / 100:
            break
        core, built = reduce(core, heuristics.best, search)  # the scale was too coarse to trust
