"""railML speed profiles: which limits hold for every train, and which only for some."""

from collections.abc import Iterable

from junctura.common.errors import listing
from junctura.formats.draft import Draft
from junctura.formats.signalled.profiles import Rank
from junctura.formats.signalled.railml import id_of, is_true, word
from junctura.formats.xml_text import Element, children, descendants

_CONDITIONS = (
    *("maxAxleLoad", "maxMeterLoad", "axleLoad", "meterLoad", "maxCantDeficiency"),
    *("trainProtectionSystem", "verbalConstraint", "operatingPeriodRef"),
    *("trainCategory", "etcsTrainCategory"),
)
_WIDEST_FIRST: tuple[Rank, ...] = ("line", "restriction", "fallback")


class SpeedProfiles:
    """Ranks the limits of a file by their profiles, and says what became of the others."""

    def __init__(self, draft: Draft, root: Element) -> None:
        self._draft = draft
        self.defined = {id_of(each): each for each in descendants(root, "speedProfile")}
        self._used: dict[Rank | None, dict[str, None]] = {}

    def rank(self, limit: Element, profiles: Iterable[str]) -> Rank | None:
        """Return the rank of a limit, or None for a restriction that only some trains have."""
        ranks = {self._rank(limit, name): name for name in [*profiles] or [""]}
        rank = next((each for each in _WIDEST_FIRST if each in ranks), None)
        if name := ranks[rank] or (rank != "line" and id_of(limit)):
            self._used.setdefault(rank, {})[name] = None
        return rank

    def report(self) -> None:
        if names := list(self._used.get(None, ())):
            message = f"speed restrictions for some trains only are left out: {listing(names)}"
            self._draft.report("warning", "speed-by-train", names[0], message)
        if names := list(self._used.get("fallback", ())):
            message = (
                f"speed limits for some trains only ({listing(names)}) are left out where one for "
                f"all trains is given; elsewhere the lowest of them holds for every train"
            )
            self._draft.report("warning", "speed-by-train", names[0], message)
        if len(names := list(self._used.get("line", ()))) > 1:
            message = f"where the speed profiles {listing(names)} overlap, the lowest holds"
            self._draft.report("note", "speed-profiles", names[0], message)

    def _rank(self, limit: Element, name: str) -> Rank | None:
        profile = self.defined.get(name, limit)
        lowers = word(profile, "influence") == "decreasing" or is_true(limit, "isTemporary")
        if not is_true(profile, "isBasicSpeedProfile") and any(
            map(_is_selective, (profile, limit))
        ):
            return None if lowers else "fallback"
        return "restriction" if lowers else "line"


def _is_selective(element: Element) -> bool:
    types = {word(each, "type") for each in children(element, "trainType")}
    return bool(
        any(word(element, name) not in ("", "all") for name in _CONDITIONS)
        or children(element, "tilting", "braking", "load", "path")
        or (types and types.isdisjoint(("all", "mixed")))
    )
