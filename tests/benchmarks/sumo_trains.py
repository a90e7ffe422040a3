"""A layout and a simulated run of it as SUMO takes them: the same track, trains and order."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import sumo
from measure import process
from shapely import LineString
from shapely.ops import substring

PROGRAMS = Path(sumo.SUMO_HOME) / "bin"
PLAIN = ["--xml-validation", "never", "--no-warnings"]
REMEMBERED_TRAINS = 50
"""How many trains a signal remembers, for the order."""


def write(path, tag, lines):
    path.write_text("\n".join([f"<{tag}>", *lines, f"</{tag}>"]))


def element(tag, **keys):
    text = " ".join(f'{key.rstrip("_")}="{value}"' for key, value in keys.items())
    return f"<{tag} {text}/>"


class Network:
    """`ways` has each flow's tracks in order; `-name` is one that is run backward.

    SUMO puts a whole train on the track and takes it off when its head arrives, so each boundary
    is moved out by the train's length.
    """

    def __init__(self, plan, ways, train):
        self._plan, self._train = plan, train
        self.nodes, self.edges, self.connections, self.routes = {}, {}, {}, {}
        self.junction_of = {}
        """The node of each signal. Two signals at one point are one node."""
        self.first_signal = {}
        for flow, tracks in ways.items():
            pieces = [piece for name in tracks for piece in self._pieces(name)]
            self.routes[flow] = [edge for edge, _, _ in pieces]
            self.first_signal[flow] = next(node for _, node, stops in pieces if stops)
            for (before, node, stops), (after, _, _) in pairwise(pieces):
                unseen = node in self.junction_of.values() and not stops
                self.connections[before, after] = element(
                    "connection", from_=before, to=after, fromLane=0, toLane=0, uncontrolled=unseen
                )

    def _pieces(self, name):
        """Yield a track's edges, each with its last node and whether a signal faces it there."""
        backward, name = name.startswith("-"), name.lstrip("-")
        track, nodes = self._plan["tracks"][name], self._plan["nodes"]
        ends = [track[key].split(".")[0] for key in ("from", "to")]
        line = LineString([nodes[ends[0]]["at"], *track.get("via", []), nodes[ends[1]]["at"]])
        cuts, facing = {0: ends[0], line.length: ends[1]}, set()
        for key, signal in self._plan["signals"].items():
            if signal["track"] == name:
                self.junction_of[key] = cuts.setdefault(signal["offset"], key)
                if (signal["facing"] == "backward") == backward:
                    facing.add(self.junction_of[key])
        for at_m, node in cuts.items():
            x, y = line.interpolate(at_m).coords[0]
            kind = "priority" if node in nodes else "rail_signal"
            self.nodes[node] = element("node", id=node, x=x, y=y, type=kind, radius=0)
        for from_m, to_m in pairwise(sorted(cuts, reverse=backward)):
            start, end = cuts[from_m], cuts[to_m]
            outer = sum(nodes.get(node, {}).get("kind") == "boundary" for node in (start, end))
            edge = f"{name}.{start}.{end}"
            self.edges[edge] = element(
                "edge", id=edge, from_=start, to=end, allow="rail", spreadType="center", speed=99,
                length=abs(to_m - from_m) + outer * self._train["length"],
                shape=" ".join(f"{x:.2f},{y:.2f}" for x, y in substring(line, from_m, to_m).coords),
            )  # fmt: skip
            yield edge, end, end in facing

    def build(self, folder):
        for tag in ("nodes", "edges", "connections"):
            write(folder / f"{tag}.xml", tag, getattr(self, tag).values())
        files = ["-n", "nodes.xml", "-e", "edges.xml", "-x", "connections.xml", "-o", "net.xml"]
        free = ["--junctions.limit-turn-speed", "-1", "--no-turnarounds"]
        process(PROGRAMS / "netconvert", *files, *free, *PLAIN, repeats=1, cwd=folder)

    def run(self, folder, departures, events):
        """Run (train, flow, time) in the order of a log. Return the cost, and when each ended."""
        train = self._train
        kind = element(
            "vType", id="t", vClass="rail", length=train["length"], maxSpeed=train["speed"] / 3.6,
            accel=train["acceleration"], decel=train["braking"], carFollowModel="Krauss", sigma=0,
            speedDev=0,
        )  # fmt: skip
        routes = [element("route", id=f, edges=" ".join(e)) for f, e in self.routes.items()]
        trains = [
            element("vehicle", id=name, type="t", route=flow, depart=time_s, departSpeed="desired")
            for name, flow, time_s in departures
        ]
        write(folder / "routes.xml", "routes", [kind, *routes, *trains])
        write(folder / "order.xml", "additional", self._order(events))
        files = ["-n", "net.xml", "-r", "routes.xml", "-a", "order.xml", "--tripinfo", "trips.xml"]
        # A deadlock in SUMO must end the run, not be cleared by taking a train away.
        until = ["--time-to-teleport", "-1", "--no-step-log", "--end", 2 * events[-1].time_s]
        process(PROGRAMS / "sumo", *files, *until, *PLAIN, repeats=1, cwd=folder)
        trips = ElementTree.parse(folder / "trips.xml").getroot()
        ends_s = sorted(float(trip.get("arrival")) for trip in trips)
        # Timed without the idle steps after the last train.
        until[-1] = ends_s[-1] + 1
        return process(PROGRAMS / "sumo", *files, *until, *PLAIN, cwd=folder), ends_s

    def _order(self, events):
        """Make each train wait at each signal, or outside, for those that had its track before."""
        last, rules = {}, defaultdict(dict)
        for event in (event for event in events if event.event == "grant"):
            node = self.junction_of.get(event.place)
            at = node or self.first_signal[event.flow]
            for train, passed in {last[s] for s in event.sections if s in last}:
                if passed != at:
                    rule = element(
                        "predecessor" if node else "insertionPredecessor",
                        tripId=event.train, tl=passed, foes=train, limit=REMEMBERED_TRAINS,
                    )  # fmt: skip
                    rules[at][rule] = None
            last.update(dict.fromkeys(event.sections, (event.train, at)))
        for node, own in rules.items():
            yield from (f'<railSignalConstraints id="{node}">', *own, "</railSignalConstraints>")
