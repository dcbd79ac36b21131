"""What the classes of roads are called, in OpenStreetMap, Overture and national schemes."""

import re
import unicodedata

from evcspp_core.roads.reading.tags import HIGHWAYS

FERRY = "ferry"
NO_ROAD = "none"

_TIGER = re.compile(r"[a-z]\d{4}")
_WORDS = {
    "motorway": (
        "s1100, freeway, interstate, expressway, expressway highway, type autoroutier, autoroute, "
        "autobahn, bundesautobahn, autopista, autovia, autostrada, autosnelweg"
    ),
    "motorway_link": "s1630",
    "primary": (
        "s1200, a road, highway, state highway, us highway, arterial, major arterial, principal "
        "arterial, primary road, main road, major road, route a 2 chaussees, bundesstrasse, "
        "hoofdweg, carretera multicarril"
    ),
    "secondary": (
        "b road, minor arterial, sub arterial, secondary road, collector, major collector, minor "
        "collector, landesstrasse, staatsstrasse, kreisstrasse, regionale weg, carretera "
        "convencional"
    ),
    "residential": (
        "s1400, s1640, local, local road, local street, local unknown, street, minor road, local "
        "access road, classified unnumbered, not classified, unknown, ramp, slip road, "
        "roundabout, route a 1 chaussee, route empierree, rond point, bretelle, gemeindestrasse, "
        "strasse, ax strassenachse, ax fahrbahnachse, lokale weg, straat, urbano, calle"
    ),
    "service": (
        "s1730, s1780, alley, alleyway, alleyway lane, laneway, driveway, parking aisle, parking "
        "lot, service road, service lane, access road, secondary access road, parkeerplaats"
    ),
    "private": (
        "s1740, s1750, private, private road, restricted local access road, local strata, "
        "privatstrasse, privatweg"
    ),
    "track": (
        "s1500, 4wd, vehicular track, track grade1, track grade2, track grade3, track grade4, "
        "track grade5, resource recreation, chemin, wirtschaftsweg, feldweg, waldweg, ax "
        "fahrwegachse, camino"
    ),
    "footway": (
        "s1710, s1720, s1810, s1820, s1830, footpath, foot path, foot track, pathway, walkway, "
        "trail, sidewalk, crosswalk, stairs, stairway, footbridge, pedestrian street, pedestrian "
        "walkway, pedestrianised street, shared path, bike path, bikeway, cycle path, cycle "
        "track, sentier, escalier, piste cyclable, fussweg, gehweg, radweg, fussgangerzone, pfad, "
        "treppe, ax wegpfadsteig, voetpad, fietspad, senda, sendero, peatonal, carril bici, "
        "sentiero"
    ),
    FERRY: (
        "ferry, ferry route, ferry crossing, ferry connection, ferry line, car ferry, l4165, bac "
        "ou liaison maritime, bac auto, bac pieton, fahre, autofahre, veerverbinding, veerboot, "
        "traghetto, transbordador"
    ),
    NO_ROAD: (
        "rail, railway, railroad, railway line, major railway, minor railway, standard gauge, "
        "narrow gauge, broad gauge, light rail, tram, subway, monorail, funicular, busway, bus "
        "guideway, guided busway, rapid transit, raceway, runway, water, river, creek, canal, "
        "stream, shoreline, boundary, construction, under construction, proposed, planned, "
        "abandoned, paper street, unbuilt, voie ferree, eisenbahn"
    ),
}
_MEANINGS = {highway.replace("_", " "): highway for highway in HIGHWAYS} | {
    word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")
}


def meaning_of(label: str) -> str | None:
    """A class as a value of ``highway``, or "private", ``FERRY`` or ``NO_ROAD``; else ``None``."""
    letters = unicodedata.normalize("NFKD", label.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _MEANINGS.get(" ".join(re.findall(r"[^\W_]+", plain)))


def is_tiger_code(label: str) -> bool:
    """Whether this is shaped like an MTFCC. Those with no meaning here are rivers and the like."""
    return bool(_TIGER.fullmatch(label.casefold()))
