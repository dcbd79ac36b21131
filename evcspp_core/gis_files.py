"""Open GIS files with pyogrio, for roads, sites and districts alike."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import pyproj
import shapely

from evcspp_core.errors import InputError, QuestionError
from evcspp_core.places.geography import Shapes

# GDAL goes by content, and some formats that it knows can name other files or URLs. So each
# ending must start as its format does.
_SIGNATURES = {
    ".gpkg": rb"SQLite format 3\x00",
    ".shp": rb"\x00\x00\x27\x0a",
    ".geojson": rb"(\xef\xbb\xbf)?\s*\{",
    ".json": rb"(\xef\xbb\xbf)?\s*\{",
    ".kml": rb"(?s)(\xef\xbb\xbf)?\s*(<\?xml.*?\?>\s*|<!--.*?-->\s*)*<kml",
    ".zip": rb"PK",
}
LAYER_ENDINGS = tuple(_SIGNATURES)


def list_layers(path: Path) -> dict[str, str]:
    """Each layer that has shapes, with their kind."""
    with _explained(path):
        layers = (layer for source in _sources(path) for layer in pyogrio.list_layers(source))
        return {str(name): str(kind) for name, kind in layers if kind}


def read_layer(path: Path, layer: str, encoding: str | None = None) -> gpd.GeoDataFrame:
    with _explained(path):
        source = next(s for s in _sources(path) if layer in pyogrio.list_layers(s)[:, 0])
        shapefile = path.suffix.lower() in (".zip", ".shp")
        return gpd.read_file(
            source,
            layer=layer,
            force_2d=True,
            encoding=encoding if shapefile else None,
            on_invalid="fix",
        )


def in_degrees(shapes: Shapes, crs: object, name: str) -> Shapes:
    """Convert to longitude and latitude. With no CRS, the numbers must already be degrees."""
    if crs:
        try:
            shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(4326).to_numpy()
        except pyproj.exceptions.ProjError:
            raise QuestionError(
                f"{name}: {crs} is not a known coordinate system. Give a code such as EPSG:2326.",
                "crs",
            ) from None
    if not (np.abs(shapely.get_coordinates(shapes)) <= (180, 90)).all():
        raise QuestionError(
            f"{name} has coordinates that are not degrees. Name their coordinate system, with a "
            f"code such as EPSG:2326.",
            "crs",
        )
    return shapes


def _sources(path: Path) -> list[str]:
    ending = path.suffix.lower()
    with path.open("rb") as file:
        if not re.match(_SIGNATURES[ending], file.read(4096)):
            raise InputError(
                f"{path.name} is not what its ending says. Export it again from your GIS."
            )
    if ending in (".geojson", ".json"):
        return [f"GeoJSON:{path.resolve()}"]
    if ending != ".zip":
        return [str(path.resolve())]
    with zipfile.ZipFile(path) as archive:
        names = [
            n for n in archive.namelist() if n.lower().endswith(".shp") and "__MACOSX" not in n
        ]
        names = [n for n in names if re.match(_SIGNATURES[".shp"], archive.open(n).read(4))]
    if not names:
        raise InputError(
            f"{path.name} holds no shapefile. Zip the .shp, .shx, .dbf and .prj together."
        )
    return [f"/vsizip/{path.resolve().as_posix()}/{name}" for name in names]


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except UnicodeDecodeError:
        raise QuestionError(
            f"The text in {path.name} is not in the encoding that it declares. Name the right one.",
            "encoding",
        ) from None
    except InputError:
        raise
    except (
        RuntimeError,
        ValueError,
        OSError,
        zipfile.BadZipFile,
        shapely.errors.ShapelyError,
    ) as error:
        cause = str(error).replace(str(path.resolve()), path.name).split(";")[0][:200]
        raise InputError(
            f"{path.name} is damaged or cut short ({cause}). Export it again from your GIS."
        ) from error
