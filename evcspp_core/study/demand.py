"""Keep a study's demand in step with its recipe."""

from dataclasses import replace

from evcspp_core.charging.recipe import Census
from evcspp_core.places.district import District, LeftOut
from evcspp_core.study.study import Study


def with_derived_demand(study: Study) -> Study:
    """Work out every district's demand again. One whose count is missing is left out."""
    recipe = study.recipe
    if recipe is None:
        return study

    def demand_in(census: Census) -> float | None:
        demand = recipe.demand_in(census, is_dc=study.charges_with_dc)
        return None if demand is None else demand * study.growth

    return replace(
        study,
        districts=tuple(_needing(d, demand_in(d.census)) for d in study.districts),
        unplaced=tuple(replace(row, demand=demand_in(row.census)) for row in study.unplaced),
    )


def census_headings(study: Study) -> list[str]:
    """The columns that the districts have kept."""
    return list(dict.fromkeys(heading for d in study.districts for heading in d.census))


def _needing(district: District, demand: float | None) -> District:
    if demand is None:
        return replace(district, demand=0, left_out=LeftOut.NO_FIGURE)
    left_out = None if district.left_out is LeftOut.NO_FIGURE else district.left_out
    return replace(district, demand=demand, left_out=left_out)
