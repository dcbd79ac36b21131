"""A file for a study on the Coquimbo roads that takes minutes to prove at D = 10, alpha = 0.5."""

import numpy as np
import pandas as pd
import shapely

from evcspp_core.paths import DATA_FOLDER
from evcspp_core.study.examples import load_example

ROADS = DATA_FOLDER / "coquimbo" / "roads.graphml.gz"


def write_hard_sites(folder, count=300):
    """Sites of much the same value for money, each a district that needs a third of its reach."""
    rng, study = np.random.default_rng(0), load_example("coquimbo")
    lines = rng.choice(study.roads.lines, count, replace=False)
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
    pd.DataFrame(columns).to_csv(folder / "hard.csv", index=False)
    return folder / "hard.csv"
