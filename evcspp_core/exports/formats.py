"""Every export, by its file ending. Each writer is imported only when it is wanted."""

import io
import pkgutil
import zipfile
from dataclasses import dataclass
from pathlib import Path

from evcspp_core.errors import InputError
from evcspp_core.exports.document import Document
from evcspp_core.exports.scene import Scene
from evcspp_core.study.study_file import pack

IMAGES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Format:
    """``writer`` names a function from a document to bytes. A map, drawn from a scene, has none."""

    title: str
    writer: str | None = None


FORMATS = {
    ".docx": Format("Word report", "report:word_report"),
    ".png": Format("Map, PNG"),
    ".pdf": Format("Map, PDF"),
    ".svg": Format("Map, SVG"),
    ".html": Format("Interactive map"),
    ".xlsx": Format("Excel workbook", "spreadsheets:workbook"),
    ".csv": Format("Stations, CSV", "spreadsheets:stations_csv"),
    ".gpkg": Format("GeoPackage", "gis:geopackage"),
    ".geojson": Format("GeoJSON", "gis:geojson"),
    ".evcspp": Format("Study file", "formats:_study_file"),
    ".zip": Format("All of them, zipped", "formats:_bundle"),
}


def ending_of(path: Path, allowed: tuple[str, ...] = tuple(FORMATS)) -> str:
    if path.suffix.lower() not in allowed:
        raise InputError(f"{path.name} cannot be exported. End its name in {', '.join(allowed)}.")
    return path.suffix.lower()


def build(document: Document, ending: str) -> bytes:
    if (writer := FORMATS[ending].writer) is None:
        return build_map(document.scene, ending, document.options.page)
    content: bytes = pkgutil.resolve_name(f"evcspp_core.exports.{writer}")(document)
    return content


def build_map(scene: Scene, ending: str, page: str = "a4") -> bytes:
    if ending == ".html":
        from evcspp_core.exports.web_map import html_page

        return html_page(scene)
    from evcspp_core.exports.printing.print_map import print_map

    return print_map(scene, ending, page)


def _study_file(document: Document) -> bytes:
    return pack(document.study)


def _bundle(document: Document) -> bytes:
    with zipfile.ZipFile(
        buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for ending in FORMATS:
            if ending != ".zip":
                archive.writestr(f"plan{ending}", build(document, ending))
    return buffer.getvalue()
