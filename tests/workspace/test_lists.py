import numpy as np

from evcspp_core.study.examples import load_example
from evcspp_core.study.road_check import off_road_km
from evcspp_core.study.study import Source
from evcspp_core.workspace import list_edits


def test_added_lists_keep_every_site_under_its_own_name():
    study = load_example("hong-kong")
    added = list_edits.with_sites(
        study, list_edits.site_per_district(study, cost=1, capacity=2), Source("More."), add=True
    )
    assert [site.name for site in added.sites[::18]] == ["Islands", "Islands (2)"]
    assert added.sites_source.illustrative == study.sites_source.illustrative


def test_spread_sites_lie_on_the_roads_and_near_every_district():
    study = load_example("coquimbo")
    study = list_edits.with_generated_sites(
        study, list_edits.sites_over_roads(study, 80, cost=1, capacity=1)
    )
    assert len(study.sites) == 80
    assert max(off_road_km(study, study.sites)) < 0.3
    assert np.percentile(study.measure()[1].min(axis=1), 90) < 2.5
