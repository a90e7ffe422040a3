"""The line of passing loops as SUMO takes it, and SUMO's own way to its table of blocks."""

from itertools import pairwise, product
from pathlib import Path

import sumo
from measure import Cost, process

PROGRAMS = Path(sumo.SUMO_HOME) / "bin"
LOOP_SPACING_M = 2600
LOOP_OFFSET_M = 5


def way_through(loop, side):
    """Return each node's id and place, from the line before a loop to the line after it."""
    x = loop * LOOP_SPACING_M
    y = LOOP_OFFSET_M if side == "loop" else 0
    return {
        f"home{loop - 1}w": (x + 100, 0),
        f"home{loop}e": (x + 1900, 0),
        f"A{loop}": (x + 2000, 0),
        f"{side}{loop}w": (x + 2050, y),
        f"{side}{loop}e": (x + 2550, y),
        f"B{loop}": (x + 2600, 0),
        f"home{loop}w": (x + 2700, 0),
        f"home{loop + 1}e": (x + 4500, 0),
    }


def write_line(folder, loops):
    """Write `support.generated.line_of_loops`, with a train each way over each track of a loop.

    Trains that ran the whole line would make SUMO look ahead along all of it, at far higher cost.
    """
    nodes, edges, connections = {}, {}, {}
    trains = ['<vType id="train" vClass="rail" length="100"/>']
    ends = ("home-1w", f"home{loops}e")
    for loop, side, facing in product(range(loops), ("main", "loop"), "ew"):
        way = way_through(loop, side)
        for name, (x, y) in way.items():
            kind = "rail_signal" if name[-1] in "ew" and name not in ends else "priority"
            nodes[name] = f'<node id="{name}" x="{x}" y="{y}" type="{kind}"/>'
        names = list(way)[:: 1 if facing == "e" else -1]
        route = {f"{a}-{b}": f'from="{a}" to="{b}"' for a, b in pairwise(names)}
        for name, span in route.items():
            edges[name] = f'<edge id="{name}" {span} allow="rail" spreadType="center"/>'
        for node, (before, after) in zip(names[1:], pairwise(route), strict=False):
            free = node[-1] in "ew" and node[-1] != facing  # A signal seen from behind.
            connections[before, after] = (
                f'<connection from="{before}" to="{after}" fromLane="0" toLane="0" '
                f'uncontrolled="{free:d}"/>'
            )
        trains.append(
            f'<vehicle id="{side}{loop}{facing}" type="train" depart="0">'
            f'<route edges="{" ".join(route)}"/></vehicle>'
        )
    files = {"nodes": nodes.values(), "edges": edges.values(), "connections": connections.values()}
    for tag, lines in {**files, "routes": trains}.items():
        (folder / f"{tag}.xml").write_text("\n".join([f"<{tag}>", *lines, f"</{tag}>"]))


def cost_of_blocks(folder, loops):
    """Return what netconvert and sumo take together, and how many signals got their blocks."""
    write_line(folder, loops)
    plain = ["--xml-validation", "never", "--no-warnings"]
    network = ["-n", "nodes.xml", "-e", "edges.xml", "-x", "connections.xml", "-o", "net.xml"]
    blocks = ["-n", "net.xml", "-r", "routes.xml", "--railsignal-block-output", "blocks.xml"]
    steps = [
        process(PROGRAMS / "netconvert", *network, *plain, repeats=1, cwd=folder),
        process(PROGRAMS / "sumo", *blocks, "--end", "1", *plain, repeats=1, cwd=folder),
    ]
    signals = (folder / "blocks.xml").read_text().split("<railSignal ")[1:]
    cost = Cost(sum(step.seconds for step in steps), max(step.megabytes for step in steps))
    return cost, sum("<driveWay " in signal for signal in signals)
