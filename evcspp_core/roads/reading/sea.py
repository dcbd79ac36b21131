"""OpenStreetMap has no sea, only coastlines with the water on their right."""

from collections.abc import Sequence

import numpy as np
import shapely

from evcspp_core.places.geography import Bounds


def sea_within(coast: Sequence[shapely.Geometry], bounds: Bounds) -> list[shapely.Geometry]:
    """The sea inside a box. A coast that an extract has cut is run on to the nearest side."""
    if not coast or bounds[2] > 180:
        return []
    box = shapely.box(*bounds)
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    ends = [
        shapely.Point(line.coords[end]) for line in lines if not line.is_closed for end in (0, -1)
    ]
    run_on = [shapely.shortest_line(end, box.exterior) for end in ends if box.contains(end)]
    pieces = shapely.get_parts(
        shapely.polygonize([shapely.union_all([box.exterior, *lines, *run_on])])
    )
    pieces = pieces[shapely.within(shapely.point_on_surface(pieces), box)]
    votes, tree = np.zeros(len(pieces)), shapely.STRtree(pieces)
    for line in lines:
        points = shapely.get_coordinates(line)
        middles, steps = (points[1:] + points[:-1]) / 2, np.diff(points, axis=0)
        to_the_right = 0.001 * steps[:, ::-1] * (1, -1)
        for side in (1, -1):
            beside = shapely.points(middles + side * to_the_right)
            np.add.at(votes, tree.query(beside, "within")[1], side)
    return list(pieces[votes > 0])
