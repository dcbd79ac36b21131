"""A study on the Coquimbo roads that takes minutes to prove at D = 10, alpha = 0.5."""

import functools

import numpy as np
import pandas as pd
import shapely

from evcspp_core.places.district import District
from evcspp_core.places.site import Site
from evcspp_core.study.examples import load_example
from evcspp_core.study.settings import Settings
from evcspp_core.study.study import Study


def hard_table(count=300):
    """Sites of much the same value for money, each a district that needs a third of its reach."""
    rng, study = np.random.default_rng(0), load_example("coquimbo")
    lines = rng.choice(study.roads.by_car.lines, count, replace=False)
    lon, lat = shapely.get_coordinates(shapely.centroid(lines)).T
    km, _ = study.distances.measure(list(zip(lon, lat, strict=True)), [])
    capacity = rng.uniform(50, 100, count).round(2)
    columns = {
        "name": [f"Place {number}" for number in range(count)],
        "lat": lat,
        "lon": lon,
        "cost": (capacity * rng.uniform(1, 1.02, count)).round(2),
        "capacity": capacity,
        "demand": ((km <= 5) @ capacity / 3).round() * ((km <= 10).sum(axis=1) > 5),
    }
    return pd.DataFrame(columns)


@functools.cache
def hard_study():
    rows = hard_table().to_dict("records")
    districts = [District(**{k: row[k] for k in ("name", "lat", "lon", "demand")}) for row in rows]
    sites = [Site(**{k: v for k, v in row.items() if k != "demand"}) for row in rows]
    return Study(
        sites=tuple(sites),
        districts=tuple(districts),
        distances=load_example("coquimbo").distances,
        settings=Settings(range_km=10, alpha=0.5, time_limit=600),
    )
