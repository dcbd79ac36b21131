"""Landmarks that are one site on the ground, such as a shop and its car park."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from evcspp_core.places.geography import LocalProjection
from evcspp_core.roads.landmarks import Landmark, Sort

_TWIN_METRES = 30
_LEADERS = (Sort.SUPERMARKET, Sort.FUEL, Sort.PARKING, Sort.CHARGER)


def merged(landmarks: Sequence[Landmark], projection: LocalProjection) -> list[Landmark]:
    """Each takes in those within 30 m of its own edge, so that a row of car parks is not one.

    A shop gives the name, and the largest car park gives the place.
    """
    if not landmarks:
        return []
    shapes = shapely.transform([landmark.shape for landmark in landmarks], projection.to_metres)
    tree, areas = shapely.STRtree(shapes), shapely.area(shapes)
    order = sorted(range(len(shapes)), key=lambda i: (_LEADERS.index(landmarks[i].sort), -areas[i]))
    is_free, sites = np.ones(len(shapes), dtype=bool), []
    for leader in (index for index in order if is_free[index]):
        near = tree.query(shapes[leader], "dwithin", _TWIN_METRES)
        twins = sorted(near[is_free[near]].tolist(), key=lambda index: -areas[index])
        is_free[twins] = False
        sites.append(_as_one(landmarks[leader], [landmarks[index] for index in twins]))
    return sites


def _as_one(leader: Landmark, group: list[Landmark]) -> Landmark:
    counting = [one for one in group if one.sort in (Sort.PARKING, Sort.CHARGER)]
    capacities = [one.capacity for one in counting if one.capacity]
    is_known = capacities and (len(capacities) == len(counting) or leader.sort is Sort.CHARGER)
    return replace(
        leader,
        shape=(counting or [leader])[0].shape,
        name=leader.name or next((one.name for one in group if one.name), ""),
        capacity=sum(capacities) if is_known else None,
        kw=max((one.kw for one in group if one.kw), default=None),
    )
