"""A town that is small enough to take through the guided start in seconds."""


def write_town(folder):
    """A grid of named streets 200 m apart, and a census of its four quarters."""
    nodes = [
        f'<node id="{n + 1}" lat="{50 + n // 5 * 0.0018}" lon="{10 + n % 5 * 0.0028}"/>'
        for n in range(25)
    ]
    streets = {f"Row {n + 1}": range(5 * n + 1, 5 * n + 6) for n in range(5)}
    streets |= {f"Lane {n + 1}": range(n + 1, 26, 5) for n in range(5)}
    ways = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{node}"/>' for node in street)
        + f'<tag k="highway" v="residential"/><tag k="name" v="{name}"/></way>'
        for number, (name, street) in enumerate(streets.items(), 1)
    ]
    (folder / "town.osm").write_text(f'<osm version="0.6">{"".join(nodes + ways)}</osm>')
    rows = [
        f"Quarter {n + 1},{50.0018 + n // 2 * 0.0036},{10.0028 + n % 2 * 0.0056},400,350,{100 * n}"
        for n in range(4)
    ]
    (folder / "census.csv").write_text("\n".join(["name,lat,lon,households,cars,flats", *rows]))
