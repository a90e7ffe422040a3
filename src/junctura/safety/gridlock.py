"""Gridlock: rings of trains that each wait for the next. Found from the wiring alone."""

from collections.abc import Iterator
from itertools import permutations

import networkx as nx

from junctura.safety.wiring import Block, Wiring


def least_gridlock(wiring: Wiring) -> list[str]:
    """Return where the trains of the smallest ring stand, each held back by the next; or none."""
    waits: nx.DiGraph[Block] = nx.DiGraph()
    for held, wanted in _waits(wiring):
        for other in sorted(wiring.waits_for[wanted] - wiring.waits_for[held]):
            waits.add_edge(held, other, section=wiring.control(wanted).section)
    possible = (
        ring
        for ring in _rings(waits)
        if not any(one in wiring.waits_for[other] for one, other in permutations(ring, 2))
    )
    ring = min(possible, key=lambda ring: (len(ring), ring), default=[])
    return [waits.edges[edge]["section"] for edge in nx.utils.pairwise(ring, cyclic=True)]


def _waits(wiring: Wiring) -> Iterator[tuple[Block, Block]]:
    """Yield the block that a standing train holds, with one that it may be waiting for."""
    for haul, line in enumerate(wiring.lines):
        yield from (
            (wiring.at_rest((haul, n - 1)), (haul, n)) for n in range(1, len(line.controls))
        )
        yield from (((haul, len(line.controls)), (onward, 0)) for onward in sorted(line.onward))


def _rings(waits: "nx.DiGraph[Block]") -> Iterator[list[Block]]:
    """Yield the shortest ring through each edge that lies on one."""
    for blocks in nx.strongly_connected_components(waits):
        part = waits.subgraph(blocks).copy()
        for block in part:
            paths = nx.single_source_shortest_path(part, block)
            yield from (paths[last] for last in part.predecessors(block))
