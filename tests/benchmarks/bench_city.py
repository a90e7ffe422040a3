"""Every railway in Cologne, from OpenStreetMap to ranked bottlenecks."""

from measure import DATA, junctura, report


def run(folder):
    city = DATA / "osm" / "cologne.osm.pbf"
    cost = junctura("capacity", city)
    met = cost.seconds < 10 and cost.megabytes < 1000
    report("capacity, Cologne from .pbf", cost, "under 10 s and 1 GB", met)
    report(
        "convert, Cologne to GeoJSON", junctura("convert", city, folder / "city.geojson", repeats=1)
    )
