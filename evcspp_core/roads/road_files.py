"""Read any kind of road file."""

from collections.abc import Sequence
from pathlib import Path

from evcspp_core.errors import InputError
from evcspp_core.files import require_file
from evcspp_core.gis_files import LAYER_ENDINGS
from evcspp_core.places.geography import Bounds, bounds_of, straight_km, widened
from evcspp_core.places.place import Point
from evcspp_core.roads.centre_lines import read_centre_lines
from evcspp_core.roads.graphml import read_graphml
from evcspp_core.roads.network import NoRoadsError, Roads
from evcspp_core.roads.osm_files import read_osm

_CLIP_BYTES = 20_000_000  # a smaller extract is kept whole, for sites that are added later


def read_roads(
    path: Path,
    near: Sequence[Point] = (),
    *,
    road_layer: str | None = None,
    direction_column: str | None = None,
    crs: str | None = None,
    bad_rows: str | None = None,
) -> Roads:
    """Read the roads that a car may drive. A large extract is clipped to around ``near``."""
    require_file(path)
    ending = Path(path.name.lower().removesuffix(".gz").removesuffix(".bz2")).suffix
    if ending in (".graphml", ".osm", ".pbf") and (road_layer or direction_column):
        raise InputError(
            f"{path.name} is not a file of centre lines, so it has no road layer or direction "
            "column to choose. Name neither."
        )
    if ending == ".graphml":
        return read_graphml(path)
    if ending in (".osm", ".pbf"):
        return (
            _read_clipped(path, near)
            if near and path.stat().st_size > _CLIP_BYTES
            else read_osm(path)
        )
    if path.suffix.lower() in LAYER_ENDINGS:
        return read_centre_lines(
            path, layer=road_layer, direction_column=direction_column, crs=crs, bad_rows=bad_rows
        )
    raise InputError(
        f"{path.name} is not a road file. Use .osm.pbf, .osm, .osm.gz, .osm.bz2, .graphml, "
        ".graphml.gz, .gpkg, .geojson or a zipped shapefile."
    )


def _read_clipped(path: Path, near: Sequence[Point]) -> Roads:
    try:
        return read_osm(path, _with_room_for_detours(near))
    except NoRoadsError:
        raise InputError(
            f"{path.name} has no roads near the study's places. Either it is of another region, "
            "or their latitudes and longitudes are swapped."
        ) from None


def _with_room_for_detours(points: Sequence[Point]) -> Bounds:
    bounds = bounds_of(points)
    return widened(bounds, max(15, float(straight_km(bounds[:2], bounds[2:])[0]) / 4))
