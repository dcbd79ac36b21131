import numpy as np
import pytest
import shapely

from evcspp_core.places.geography import LocalProjection
from evcspp_core.roads.driving import drive_km
from evcspp_core.roads.road_distances import RoadDistances
from evcspp_core.roads.routes import roads_in_reach
from evcspp_core.roads.snapping import Snapper
from evcspp_core.study.examples import load_example
from tests.roads.test_driving import km_between
from tests.roads.towns import at, town

HIGH_STREET = ((0, 0), (10, 0))


def off_road_km(roads, position):
    return Snapper(roads).snap([at(*position)]).off_road_km[0]


def test_a_point_joins_the_segment_and_not_a_far_junction():
    assert km_between(town(HIGH_STREET), (4, 0.1), (5, -0.1))[0, 1] == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(
    "unusable",
    [
        [((0, 0), (0, 1), "motorway")],
        [((0, 0), (0, 1), "one-way")],
        [((0, 0), (0, 0.9), "one-way"), ((0, 0.9), (0, 1))],
    ],
    ids=["motorway", "stub", "pocket"],
)
def test_a_point_never_joins_a_motorway_or_a_trap(unusable):
    assert off_road_km(town(HIGH_STREET, *unusable), (0, 1)) == pytest.approx(1, abs=0.001)


def test_an_island_keeps_its_roads_but_a_scrap_beside_the_network_does_not():
    roads = town(HIGH_STREET, ((0, 3), (1, 3)), ((5, 0.1), (5.1, 0.1)))
    km = km_between(roads, (0, 3), (1, 3), (5, 0.1), (0, 0))
    assert (km[0, 1], km[0, 3], km[2, 3]) == pytest.approx((1, np.inf, 5), abs=0.001)


def test_many_searches_on_shortcuts_equal_single_searches():
    study = load_example("coquimbo")
    points = np.random.default_rng(0).uniform((-71.35, -30.02), (-71.2, -29.87), (60, 2))
    anchors = study.distances.snapper.snap(points)
    one_by_one = np.vstack([drive_km(study.roads, anchors[[i]], anchors) for i in range(60)])
    assert drive_km(study.roads, anchors, anchors) == pytest.approx(one_by_one)


def test_a_drawn_route_is_as_long_as_the_distance_that_counts():
    distances = load_example("coquimbo").distances
    points = list(
        map(tuple, np.random.default_rng(1).uniform((-71.3, -30), (-71.2, -29.9), (12, 2)))
    )
    km, projection = distances.measure(points, [])[0], LocalProjection.around(points)
    for i in range(11):
        drawn = shapely.length(projection.project(distances.route(points[i], points[i + 1])))
        assert drawn / 1000 == pytest.approx(km[i, i + 1], rel=0.01)


def test_reach_follows_the_roads():
    distances = RoadDistances(town(*(((east, 0), (east + 1, 0)) for east in range(9))))
    reach = roads_in_reach(distances.roads, distances.snapper.snap([at(4.5, 0)]), 2)
    assert reach.bounds[::2] == pytest.approx((at(3, 0)[0], at(6, 0)[0]))
