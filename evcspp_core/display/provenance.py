"""Where a study's data came from, and what every map and export must say about it."""

from evcspp_core.places.district import LeftOut
from evcspp_core.roads.distance_table import DistanceTable
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.study import Study
from evcspp_core.text import count, percent, percent_up


def credits_of(study: Study) -> list[str]:
    """Who made the roads and the lists, and how the lists were read."""
    roads = study.roads.credit if study.roads else ""
    return _distinct([roads, study.districts_source.credit, study.sites_source.credit])


def caveats_of(study: Study) -> list[str]:
    """Sentences on whatever is invented, estimated, scaled or left out."""
    texts = [study.sites_source.illustrative, study.districts_source.illustrative]
    if study.growth != 1:
        texts.append(f"Every district's demand is multiplied by {study.growth:g}.")
    if isinstance(study.distances, StraightLines):
        texts.append(f"Distances are {study.distances}.")
    if isinstance(study.distances, DistanceTable):
        texts += study.distances.caveats(study.sites, study.included_districts)
    far = len(study.far_points_kept & set(study.points))
    if far:
        texts.append(f"Drives from {count(far, 'off-road place')} start at the nearest road.")
    return _distinct([*texts, *describe_left_out(study)])


def describe_left_out(study: Study) -> list[str]:
    """A sentence for each kind of district that plans take no account of."""
    sentences = []
    for reason in LeftOut:
        districts = [district for district in study.districts if district.left_out is reason]
        if districts:
            what = f"{count(len(districts), 'district')} {reason}"
            sentences.append(_left_out(study, what, sum(d.demand for d in districts)))
    if study.unplaced:
        what = (
            f"{count(len(study.unplaced), 'row')} of the districts' table with no place or figure"
        )
        sentences.append(_left_out(study, what, sum(row.demand or 0 for row in study.unplaced)))
    target = study.settings.target or 1
    if target < 1 and study.target_needs_left_out_demand:
        sentences.append(f"So the target of {percent(target)} is not met.")
    return sentences


def _left_out(study: Study, what: str, demand: float) -> str:
    share = f", with {percent_up(demand / study.all_demand)} of demand" if demand else ""
    return f"Left out: {what}{share}."


def describe_distances(study: Study) -> str:
    """A sentence on where the distances come from."""
    if study.roads:
        length = study.units.length(round(study.roads.km.sum()))
        return f"Shortest drives on {length} of roads: {study.roads.name}."
    if isinstance(study.distances, DistanceTable):
        return f"A table of distances: {study.distances.name}."
    return f"Estimates: {study.distances}." if study.distances else "No roads or distances yet."


def _distinct(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))
