"""Which posts and crossings each district of a layout controls."""

from collections.abc import Mapping, Sequence

from msgspec import Struct

from junctura.common.errors import suggestion
from junctura.layout.faults import Faults
from junctura.layout.schema.districts import District
from junctura.studies.workload.level_crossings import Road
from junctura.studies.workload.posts import Posts

WHOLE_LAYOUT = "all"


class Control(Struct, frozen=True):
    """One district as stated, with the ids of what it controls."""

    id: str
    stated: District
    posts: tuple[str, ...]
    roads: tuple[str, ...]


def find_controls(posts: Posts, roads: Sequence[Road]) -> list[Control]:
    """A crossing goes to the district that names it, or else to that of the nearest post."""
    layout = posts.layout
    districts = layout.description.districts or {WHOLE_LAYOUT: District()}
    of_post, of_road = _claims(posts, roads, districts)
    everything = next((name for name, each in districts.items() if not each.controls), None)
    for road in roads:
        point = layout.description.level_crossings[road.points[0]]
        segment, span = layout.spans[point.track][0]
        nearest = posts.nearest(segment, span.place_of(point.offset_m))
        if district := of_post.get(nearest or "", everything):
            of_road.setdefault(road.id, district)
    return [
        Control(
            name,
            district,
            tuple(post for post in posts.ids if of_post.get(post) == name),
            tuple(road.id for road in roads if of_road.get(road.id) == name),
        )
        for name, district in districts.items()
    ]


def _claims(
    posts: Posts, roads: Sequence[Road], districts: Mapping[str, District]
) -> tuple[dict[str, str], dict[str, str]]:
    """Return the district of each post and of each road that one names."""
    faults = Faults(posts.layout.document)
    of_post, of_road = dict[str, str](), dict[str, str]()
    area_of = posts.areas.by_element(posts.layout)
    road_of = {name: road.id for road in roads for name in (*road.points, road.id)}
    post_of = {name: posts.of_area[n] for name, n in area_of.items() if n in posts.of_area}
    for name, district in districts.items():
        keys = ("districts", name, "controls")
        for element in district.controls or posts.ids:
            if element not in post_of and element not in road_of:
                message = f"district {name} controls {element}, which is no crossing and in no post"
                fix = suggestion(element, [*post_of, *road_of])
                if element in area_of:
                    fix = "that is on a line between posts; name a switch of each post"
                faults.error("unknown-name", keys, message, fix)
                continue
            owners, ids = (of_post, post_of) if element in post_of else (of_road, road_of)
            if (other := owners.setdefault(ids[element], name)) != name:
                message = f"districts {other} and {name} both control {ids[element]}"
                fix = "list it under `controls` in one; a shorter --station-length parts posts"
                faults.error("controlled-twice", keys, message, fix)
        if name not in of_post.values() and not faults.reported(*keys):
            message = f"district {name} controls no post"
            faults.error("no-post", keys, message, "name a switch of each of its posts")
    faults.refuse_errors()
    return of_post, of_road
