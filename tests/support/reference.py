"""A slow, plain derivation of sections and routes that shares no code with the product.

It walks a layout with whole-numbered lengths metre by metre. A train's state is
(track, offset, +1 or -1); a cell is (track, n), the metre from n to n + 1.
"""

import networkx as nx

CROSS = [("a1", "b1"), ("a2", "b2")]
PASSAGES = {
    "link": [("a", "b")],
    "switch": [("toe", "straight"), ("toe", "diverging")],
    "three_way": [("toe", "left"), ("toe", "straight"), ("toe", "right")],
    "crossing": CROSS,
    "single_slip": [*CROSS, ("a1", "b2")],
    "double_slip": [*CROSS, ("a1", "b2"), ("a2", "b1")],
}
REACH, CLEARANCE = 50, 15


class Reference:
    def __init__(self, plan):
        self.plan, self.tracks = plan, plan["tracks"]
        self.kinds = {name: node["kind"] for name, node in plan["nodes"].items()}
        self.leaving = {}
        for name, track in self.tracks.items():
            self.leaving[track["from"]] = (name, 0, 1)
            self.leaving[track["to"]] = (name, track["length"], -1)

    def port_ahead(self, state):
        name, offset, way = state
        track = self.tracks[name]
        if offset == (track["length"] if way > 0 else 0):
            return track["to" if way > 0 else "from"].partition(".")[::2]
        return None

    def settled(self, state):
        """A train at a link is counted as being just beyond it."""
        node, port = self.port_ahead(state) or (None, None)
        if node and self.kinds[node] == "link":
            return self.leaving[f"{node}.{'b' if port == 'a' else 'a'}"]
        return state

    def plain(self, state, most):
        """The states and cells met within `most` metres, stopping at a switch, crossing or end."""
        states, cells = [self.settled(state)], []
        while len(cells) < most and not self.port_ahead(states[-1]):
            name, offset, way = states[-1]
            cells.append((name, min(offset, offset + way)))
            states.append(self.settled((name, offset + way, way)))
        return states, cells

    def both_ways(self, name, offset):
        return {self.settled((name, offset, 1)), self.settled((name, offset, -1))}

    def state_of(self, signal):
        way = 1 if signal["facing"] == "forward" else -1
        return self.settled((signal["track"], signal["offset"], way))

    def has_plain_ring(self):
        total = sum(track["length"] for track in self.tracks.values())
        return any(len(self.plain((name, 0, 1), total + 1)[1]) > total for name in self.tracks)

    def detector_states(self):
        places = self.plan["detectors"].values()
        return {state for d in places for state in self.both_ways(d["track"], d["offset"])}

    def detector_offset(self, signal):
        """Metres ahead (or, negative, behind) to a signal's detector; None if it has none."""
        name, offset, way = self.state_of(signal)
        detectors = self.detector_states()
        for sign in (1, -1):
            for metres, state in enumerate(self.plain((name, offset, way * sign), REACH)[0]):
                if state in detectors:
                    return sign * metres
        return None

    def borders(self):
        cuts = self.detector_states()
        for signal in self.plan["signals"].values():
            if signal["kind"] != "shunt" and self.detector_offset(signal) is None:
                cuts |= self.both_ways(signal["track"], signal["offset"])
        for port, state in self.leaving.items() if not self.plan["detectors"] else ():
            if self.is_junction(port.partition(".")[0]):
                states, cells = self.plain(state, 10**6)
                needed = CLEARANCE * (1 + self.is_junction(self.port_ahead(states[-1])[0]))
                at = states[CLEARANCE if len(cells) > needed else len(cells) // 2]
                cuts |= self.both_ways(*at[:2])
        return cuts

    def is_junction(self, node):
        return self.kinds[node] not in ("boundary", "buffer", "link")

    def sections(self):
        """The section, as a frozen set, of every cell and every switch and crossing."""
        cuts, joined = self.borders(), nx.Graph()
        joined.add_nodes_from(filter(self.is_junction, self.kinds))
        for name, track in self.tracks.items():
            for offset in range(track["length"]):
                joined.add_node((name, offset))
                for state in ((name, offset, 1), (name, offset + 1, -1)):
                    states, cells = self.plain(state, 2)
                    beyond = cells[1] if cells[1:] else self.port_ahead(states[1])[0]
                    if states[1] not in cuts and (cells[1:] or self.is_junction(beyond)):
                        joined.add_edge(cells[0], beyond)
        return {
            item: group
            for group in map(frozenset, nx.connected_components(joined))
            for item in group
        }

    def routes(self):
        """Each route as entry, exit, length, positions, tracks, and the cells and nodes held."""
        mains = {}
        for name, signal in sorted(self.plan["signals"].items()):
            if signal["kind"] == "main":
                mains.setdefault(self.state_of(signal), []).append(name)
        entries = [(names[-1], state) for state, names in mains.items()]
        ends = (name for name, kind in self.kinds.items() if kind in ("boundary", "buffer"))
        entries += [(end, self.leaving[end]) for end in ends if self.leaving[end] not in mains]
        for entry, state in entries:
            for exit, items, positions in self.ways(state, mains):
                cells = [item for item in items if isinstance(item, tuple)]
                if cells:
                    tracks = [c[0] for n, c in enumerate(cells) if not n or cells[n - 1][0] != c[0]]
                    yield entry, exit, len(cells), positions, tracks, self.held(entry, exit, items)

    def ways(self, start, mains):
        waiting = [(start, [], {})]
        while waiting:
            state, items, positions = waiting.pop()
            node, port = self.port_ahead(state) or (None, None)
            if items and state in mains:
                yield mains[state][0], items, positions
            elif not node:
                if state[2] > 0 or not self.tracks[state[0]]["one_way"]:
                    states, cells = self.plain(state, 1)
                    waiting.append((states[1], items + cells, positions))
            elif not self.is_junction(node):
                yield node, items, positions
            else:
                for pair in (pair for pair in PASSAGES[self.kinds[node]] if port in pair):
                    position = pair[1] if pair[0] == "toe" else "-".join(pair)
                    needs = {} if self.kinds[node] == "crossing" else {node: position}
                    if positions.get(node, position) == position:
                        onward = self.leaving[f"{node}.{pair[pair[0] == port]}"]
                        waiting.append((onward, [*items, node], positions | needs))

    def held(self, entry, exit, items):
        def offset_and_cells(name):
            signal = self.plan["signals"].get(name)
            metres = (signal and self.detector_offset(signal)) or 0
            if not metres:
                return 0, []
            track, offset, way = self.state_of(signal)
            return metres, self.plain((track, offset, way if metres > 0 else -way), abs(metres))[1]

        (first, at_entry), (last, at_exit) = offset_and_cells(entry), offset_and_cells(exit)
        held = (at_entry[::-1] if first < 0 else []) + items + (at_exit if last > 0 else [])
        # Where both ends work from one detector, a route holds the track that it lies on.
        return held[max(first, 0) : max(len(held) + min(last, 0), 0)] or items
