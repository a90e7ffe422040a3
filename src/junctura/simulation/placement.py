"""Is there room on the layout for every train of the fleets, with a way left for each to move?"""

from collections.abc import Sequence

from junctura.simulation.deadlock import Lookahead
from junctura.simulation.wait_graph import Hop, Stand


def place_trains(lookahead: Lookahead, starts: Sequence[Stand]) -> list[tuple[int, Hop]]:
    """Bring trains onto the layout one by one while they fit, and return who moves, and how.

    Those already on it draw forward to make room, but none may leave. The look-ahead must be the
    one that dispatches them, as only that knows their way out.
    """
    stands: list[Stand] = []
    moves: list[tuple[int, Hop]] = []

    def move(train: int) -> bool:
        held, state = sum(s.holds for s in stands), sum(s.bit for s in stands) ^ stands[train].bit
        for hop in stands[train].hops:
            if hop.to.bit and not hop.needs & held and lookahead.is_safe(state ^ hop.to.bit):
                stands[train] = hop.to
                moves.append((train, hop))
                return True
        return False

    for newest, start in enumerate(starts):
        stands.append(start)
        while not move(newest):
            if not any(map(move, reversed(range(newest)))):
                return moves
    return moves
