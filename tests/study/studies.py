"""Random studies that use every field."""

import random
from dataclasses import replace

import numpy as np
import shapely

from evcspp_core.analysis.recall import to_result
from evcspp_core.analysis.running import run_methods
from evcspp_core.inputs.distance_table import DistanceTable
from evcspp_core.inputs.places import District, Site, SiteStatus
from evcspp_core.roads.meter import Meter
from evcspp_core.roads.straight_lines import StraightLines
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.scenarios import variant
from evcspp_core.study.settings import Settings
from evcspp_core.study.study import Source, Study
from evcspp_core.study.units import Units
from tests.cases import AWKWARD_NAMES
from tests.roads.towns import ONE_WAY_BLOCK, at, town


def solved(study):
    return replace(study, result=to_result(study, run_methods(study.problem(), study.settings)))


def random_study(seed):
    rng = random.Random(seed)
    names = rng.sample([*AWKWARD_NAMES, "bell\x07", "007", "nan"], 8)

    def place(name):
        lon, lat = at(rng.uniform(0, 2), rng.uniform(0, 2))
        return {"name": name, "lat": lat, "lon": lon, "code": rng.choice(["", "01"])}

    sites = [
        Site(
            **place(n),
            cost=rng.random(),
            capacity=rng.uniform(1, 3),
            status=rng.choice(list(SiteStatus)),
        )
        for n in names[:5]
    ]
    outlines = [None, shapely.Point(at(1, 1)).buffer(rng.random() / 100, quad_segs=2)]
    districts = [
        District(**place(n), demand=rng.random(), outline=rng.choice(outlines)) for n in names[5:]
    ]
    km = np.array(
        [[rng.choice([np.nan, np.inf, rng.random(), rng.random()]) for _ in names] for _ in names]
    )
    sources = [
        Meter(town(*ONE_WAY_BLOCK, ((0, 0), (2, 2)))),
        StraightLines(1.25),
        DistanceTable("km.csv", tuple(names), km, "estimate"),
    ]
    study = Study(
        name=names[0],
        sites=tuple(sites),
        districts=tuple(districts),
        distances=sources[seed % 3],
        settings=Settings(
            range_km=rng.uniform(3, 9),
            alpha=rng.uniform(0.5, 1),
            methods=("II", "V"),
            seed=seed,
            shared_capacity=seed % 4 == 1,
            budget=2.5 if seed % 5 == 1 else None,
        ),
        units=Units(cost="€", demand="cars", miles=rng.random() < 0.5),
        sites_source=Source("Sites", "Illustrative."),
        far_points_kept=frozenset([sites[0].point]),
    )
    scenario = Scenario(
        name=names[1],
        settings=replace(study.settings, range_km=20),
        statuses={names[2]: SiteStatus.REQUIRED},
        costs={names[2]: 7.5},
        growth=1.5,
    )
    result = solved(variant(replace(study, scenarios=(scenario,)), scenario.name)).result
    return solved(replace(study, scenarios=(replace(scenario, result=result),)))
