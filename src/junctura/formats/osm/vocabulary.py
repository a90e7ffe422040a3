"""The tags that are read and those that cannot change how trains run. All others are reported."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.inventory import Vocabulary, is_known_state
from junctura.formats.lines.sketch import StationMark
from junctura.formats.osm.points import Marked
from junctura.formats.osm.tags import LIFECYCLE, Tags, as_in_use, word

TAGS = Vocabulary(
    read=f"""
    railway name ref local_ref platform railway:track_ref layer level bridge tunnel area building
    maxspeed maxspeed:forward maxspeed:backward speed incline gradient oneway one_way tracks
    railway:preferred_direction normal service usage use status state {" ".join(LIFECYCLE)}
    railway:switch railway:turnout_side railway:switch:resetting sprung railway:derail:direction
    railway:signal:main railway:signal:combined railway:signal:minor railway:signal:shunting
    railway:signal:direction direction facing bearing azimuth road supervised
    crossing:supervision crossing:barrier crossing:activation railway:signal:train_protection
    public_transport station train subway light_rail tram monorail funicular
    @id id osm_id fid part kind type class fclass other_tags
    """,
    no_bearing=f"""
    {" ".join(f"{stage}:*" for stage in LIFECYCLE)} was:* @* osm_* length_m
    shape_* objectid code track offset from to
    name:* *_name *:name *:name:* ref:* *_ref *:ref *:ref:* source* *:source note* *:note comment
    description* fixme wiki* *:wikidata website url image mapillary panoramax check_date* *_date
    last_checked operator* owner network* vrs:* detail workrules passenger_lines destination*
    embankment cutting covered indoor lit surface bridge:* tunnel:* landuse man_made min_height
    railway:ballastless railway:position* railway:milestone* railway:derail railway:radius
    railway:vacancy_detection railway:*:movable_frog railway:switch:heated railway:switch:electric
    railway:switch:configuration railway:signal:position railway:signal:height
    railway:signal:catenary_mast railway:signal:expected_position highway access bicycle foot horse
    bus psv motor_vehicle emergency crossing crossing:* *:crossing:* tactile_paving maxheight*
    traffic_signals* button_operated barrier wheelchair* toilets* departures_board passenger_info*
    railway=milestone railway=subway_entrance railway=train_station_entrance railway=phone
    railway=owner_change railway=ventilation_shaft railway=catenary_mast
    """,
    missed={
        "maxspeed:* railway:maxspeed*": "trains may run faster there than they are allowed to",
    },
)
_KEY_PARTS = 3
"""`railway:signal:main:form` and its like only describe `railway:signal:main`."""


def account_for(track: Iterable[Tags], others: Sequence[Marked], draft: Draft) -> None:
    """Show the inventory the keys of track and equipment, and the type of what was not read."""
    track = list(track)
    said = {f"'{tags['status']}'" for tags in track if not is_known_state(tags.get("status", ""))}
    if said:
        message = f"took track with the status {listing(sorted(said), 'or')} to be in use"
        fix = "if it is not, change that to `closed`, `planned` or `disused`"
        draft.report("warning", "unknown-state", "", message, fix=fix)
    equipment = (tags for tags, marks in others if marks and not isinstance(marks[0], StationMark))
    unread = (tags for tags, marks in others if marks is None)
    keys = Counter(chain(*track, *map(_keys, equipment)))
    for kind, count in (*keys.items(), *Counter(filter(None, map(_kind, unread))).items()):
        draft.inventory.meet(TAGS, kind, count=count)


def _keys(tags: Tags) -> Iterable[str]:
    return dict.fromkeys(map(_stem, tags))


@lru_cache(maxsize=1024)
def _stem(key: str) -> str:
    return ":".join(key.split(":")[:_KEY_PARTS])


def _kind(tags: Tags) -> str:
    """Return what an element is called in a finding; a signal, by what it shows."""
    state, tags = as_in_use(tags)
    railway = word(tags, "railway")
    if state or not railway:
        return ""
    if railway != "signal":
        return f"railway={railway}"
    keys = (key for key in _keys(tags) if key.startswith("railway:signal:"))
    return next((key for key in keys if not TAGS.accounts_for(key)), "railway=signal")
