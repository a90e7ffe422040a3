"""What the RailJSON reader reads, and what it knows to have no bearing on operation."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from junctura.formats.draft import Draft
from junctura.formats.inventory import Vocabulary

_KNOWN = Vocabulary(
    read="""
        version *.id *.track *.position *.begin *.end *.extensions *.sncf *.label *.name
        track_sections *.length *.slopes *.gradient *.track_name buffer_stops detectors
        switches *.switch_type *.ports *.ports.* *.group_change_delay switch_types
        extended_switch_types *.groups *.groups.* track_section_links *.src *.dst *.endpoint
        signals signals.direction *.sight_distance *.logical_signals *.settings *.settings.nf
        level_crossings operational_points *.parts *.identifier *.local_track_name
        speed_sections *.speed_limit *.speed_limit_by_tag *.speed_limit_by_tag.* *.on_routes
        *.track_ranges *.track_ranges.applicable_directions routes *.entry_point *.exit_point
        *_point.type *.entry_point_direction *.switches_directions *.switches_directions.*
    """,
    # `geo` is read, but has nothing in it to survey.
    no_bearing="""
        *.geo *.sch *.line_code *.line_name *.track_number *.kp *.side *.angle_* *.comment
        *.support_type *.installation_type *.type_code *.default_aspect *.aspects *.is_lightable
        *.uic *.ci *.ch *.ch_* *.trigram *.weight *.linked_detector *.default_parameters
    """,
)


def survey(draft: Draft, data: Mapping[str, Any]) -> None:
    """Show the draft's inventory every key that has a value, by its path such as `signals.id`."""
    for kind, count in Counter(_paths(data, "")).items():
        draft.inventory.meet(_KNOWN, kind, count=count)


def _paths(data: Mapping[str, Any], parent: str) -> Iterator[str]:
    for key, value in data.items():
        path = parent + key
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, dict) and _KNOWN.reads(path):
                yield from _paths(each, f"{path}.")
            elif each not in (None, "", {}):
                yield path
