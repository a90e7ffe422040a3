"""Which type of train runs each train of a schedule."""

from collections.abc import Iterator

from junctura.common.errors import Assumption, input_error, suggestion
from junctura.common.units import KM_H
from junctura.formats.schedule import ScheduledTrain
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train

_RAIL = Train(length_m=160, speed_m_s=120 * KM_H, acceleration_m_s2=0.7, braking_m_s2=0.7)
_METRO = Train(length_m=120, speed_m_s=80 * KM_H, acceleration_m_s2=1.0, braking_m_s2=1.0)
_TRAM = Train(length_m=40, speed_m_s=60 * KM_H, acceleration_m_s2=1.0, braking_m_s2=1.2)
ASSUMED_TRAINS = {"metro": _METRO, "monorail": _METRO, "tram": _TRAM, "funicular": _TRAM}
"""Round figures, by a train's type, for a layout that describes no train. Any other is `_RAIL`."""


class TrainTypes:
    """Chooses the layout's type of train for each train of a schedule."""

    def __init__(self, layout: Layout, file: str) -> None:
        self._own, self._file = layout.description.trains, file
        self._folded = {name.casefold(): name for name in self._own}
        self.trains = dict(self._own)
        self._guessed: dict[str, None] = {}

    def of(self, train: ScheduledTrain) -> str:
        is_feed = bool(train.calls[0].stop_id)
        for name in (train.line, train.type) if is_feed else (train.type or train.line,):
            if found := name if name in self._own else self._folded.get(name.casefold()):
                return found
        if not self._own:
            name = train.type or "rail"
            self.trains[name] = ASSUMED_TRAINS.get(name.casefold(), _RAIL)
            return name
        if train.type and not is_feed:
            message, fix = (
                f"the layout has no train {train.type}",
                suggestion(train.type, self._own),
            )
            line = train.calls[0].file_line
            raise input_error("unknown-name", message, fix, file=self._file, line=line)
        self._guessed[train.line or train.name] = None
        return next(iter(self._own))

    def assumptions(self) -> Iterator[Assumption]:
        if self._guessed:
            message = f"The layout's first train, {next(iter(self._own))}, is taken for"
            yield Assumption("default-train", message, tuple(self._guessed))
        for name, train in () if self._own else self.trains.items():
            message = (
                f"The layout describes no train, so type {name} is taken as {train.length_m:g} m "
                f"long, at up to {train.speed_m_s / KM_H:g} km/h and "
                f"{train.acceleration_m_s2:g} m/s²"
            )
            yield Assumption("default-train", message)
