"""Node kinds as data. Every walk reads this table, so a new kind is one more entry."""

from typing import Literal

from msgspec import Struct

KindName = Literal[
    "boundary", "buffer", "link", "switch", "three_way", "crossing", "single_slip", "double_slip"
]


class Passage(Struct, frozen=True):
    """Two ports that a train can pass between, and the position that this needs, if any."""

    ports: tuple[str, str]
    position: str | None = None


class NodeKind(Struct, frozen=True):
    """The ports of a node and its passages, straight ones first: that order breaks ties."""

    role: Literal["end", "link", "switch", "crossing"]
    ports: tuple[str, ...]
    passages: tuple[Passage, ...] = ()

    @property
    def is_junction(self) -> bool:
        return self.role in ("switch", "crossing")

    def beyond(self, port: str) -> list[tuple[str, str | None]]:
        """Return each port that a train entering by `port` can leave by, with the position."""
        return [
            (passage.ports[passage.ports[0] == port], passage.position)
            for passage in self.passages
            if port in passage.ports
        ]

    def beside(self, port: str) -> tuple[str, ...]:
        """Return the ports on the same side as `port`, whose tracks a train there can foul."""
        near = {passage.ports[0] for passage in self.passages}
        return tuple(p for p in self.ports if p != port and (p in near) == (port in near))


def _switch(*legs: str, ports: tuple[str, ...]) -> NodeKind:
    return NodeKind("switch", ports, tuple(Passage(("toe", leg), leg) for leg in legs))


def _crossing(*turns: tuple[str, str]) -> NodeKind:
    pairs = (("a1", "b1"), ("a2", "b2"), *turns)
    passages = tuple(Passage(pair, "-".join(pair) if turns else None) for pair in pairs)
    return NodeKind("crossing", ("a1", "b1", "a2", "b2"), passages)


END_PORT = "end"

NODE_KINDS: dict[KindName, NodeKind] = {
    "boundary": NodeKind("end", (END_PORT,)),
    "buffer": NodeKind("end", (END_PORT,)),
    "link": NodeKind("link", ("a", "b"), (Passage(("a", "b")),)),
    "switch": _switch("straight", "diverging", ports=("toe", "straight", "diverging")),
    "three_way": _switch("straight", "left", "right", ports=("toe", "left", "straight", "right")),
    "crossing": _crossing(),
    "single_slip": _crossing(("a1", "b2")),
    "double_slip": _crossing(("a1", "b2"), ("a2", "b1")),
}
