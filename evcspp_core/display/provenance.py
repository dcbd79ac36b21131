"""Where a study's data came from, and what every map and export must say about it."""

from evcspp_core.roads.distance_table import DistanceTable
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.study import Study
from evcspp_core.text import count


def credits_of(study: Study) -> list[str]:
    """Who made the roads and the lists, and how the lists were read."""
    roads = study.roads.credit if study.roads else ""
    return _distinct([roads, study.districts_source.credit, study.sites_source.credit])


def caveats_of(study: Study) -> list[str]:
    """Sentences on whatever is invented, estimated or scaled."""
    texts = [study.sites_source.illustrative, study.districts_source.illustrative]
    if study.growth != 1:
        texts.append(f"Every district's demand is multiplied by {study.growth:g}.")
    if isinstance(study.distances, StraightLines):
        texts.append(f"Distances are {study.distances}.")
    if isinstance(study.distances, DistanceTable):
        texts += study.distances.caveats(study.sites, study.districts)
    far = len(study.far_points_kept & set(study.points))
    if far:
        texts.append(f"Drives from {count(far, 'off-road place')} start at the nearest road.")
    return _distinct(texts)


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
