"""The counts that the workload formula needs, taken from a layout."""

from msgspec import structs

from junctura.common.errors import Assumption
from junctura.layout.faults import Faults
from junctura.layout.schema.districts import District
from junctura.motion.scenario import Scenario
from junctura.studies.workload.districts import Control, find_controls
from junctura.studies.workload.formula import TABLE_COVERS, c5_of
from junctura.studies.workload.grouping import SIDE_BY_SIDE_M
from junctura.studies.workload.level_crossings import Barriers, find_roads, time_closures
from junctura.studies.workload.loads import Crossing
from junctura.studies.workload.posts import find_posts


class DistrictCounts:
    """The posts, crossings and districts of one scenario."""

    def __init__(self, scenario: Scenario, station_length_m: float) -> None:
        self._scenario = scenario
        self.posts = find_posts(scenario.layout, scenario.areas, station_length_m)
        self.roads = find_roads(scenario.layout)
        self.controls = find_controls(self.posts, self.roads)
        self._movements = self.posts.movements(scenario.paths)
        self._district_of = {road: each.id for each in self.controls for road in each.roads}

    def counted(self, control: Control, day_s: float) -> District:
        """Return a district with each count filled in that it does not state."""
        periods = day_s / self._scenario.flows.period_s
        counts = {
            "movements": periods * sum(self._movements[post] for post in control.posts),
            # A layout whose lines all end at buffers does not tell which of them lead on.
            "directions": len(self.posts.neighbours(control.posts)) or None,
            "posts": len(control.posts),
        }
        missing = {key: n for key, n in counts.items() if getattr(control.stated, key) is None}
        return structs.replace(control.stated, **missing)

    def crossings(self, barriers: Barriers) -> list[Crossing]:
        closures = time_closures(self._scenario, self.roads, barriers)
        faults, crossings = Faults(self._scenario.layout.document), []
        for road in self.roads:
            kind, tracks = road.kinds[0] if road.kinds else "classic", len(road.tracks)
            if (c5 := c5_of(kind, tracks)) is None:
                message = f"crossing {road.id} has {tracks} tracks, but {TABLE_COVERS}"
                keys = ("level_crossings", road.points[0])
                faults.error("too-many-tracks", keys, message, "make its `kind` classic")
                continue
            crossings.append(
                Crossing(
                    id=road.id,
                    district=self._district_of.get(road.id),
                    kind=kind,
                    tracks=tracks,
                    c5=c5,
                    **structs.asdict(closures[road.id]),
                )
            )
        faults.refuse_errors()
        return crossings

    def assumptions(self) -> list[Assumption]:
        counting = (
            f"A train counts as one movement at each post that it passes; boundaries within "
            f"{SIDE_BY_SIDE_M:g} m of each other, or of one name, are one direction"
        )
        assumptions = [Assumption("counting", counting)]
        if not self._scenario.layout.description.districts:
            message = "The layout has no `districts`, so one dispatcher controls all of it"
            assumptions.append(Assumption("one-district", message))
        if unstated := tuple(road.id for road in self.roads if not road.kinds):
            message = "Crossings with no `kind` are staffed and classic"
            assumptions.append(Assumption("classic-crossings", message, unstated))
        if mixed := tuple(road.id for road in self.roads if road.kinds[1:]):
            message = "Where its entries differ, a crossing is classic before semi before unstaffed"
            assumptions.append(Assumption("mixed-crossings", message, mixed))
        stated = self._scenario.layout.description.level_crossings
        unnamed = (road for road in self.roads if not stated[road.points[0]].road)
        if joined := tuple(road.id for road in unnamed if road.points[1:]):
            message = f"Entries with no `road` within {SIDE_BY_SIDE_M:g} m are one crossing"
            assumptions.append(Assumption("joined-crossings", message, joined))
        if self.roads:
            message = (
                "Barriers are down from the start of the blocking time at the crossing until the "
                "tail has passed; trains on different tracks overlap by chance"
            )
            assumptions.append(Assumption("closures", message))
        return assumptions
