"""The grid of a sweep: the cases that must be timed, and the settings that only scale them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from msgspec import Struct, structs

from junctura.common import units
from junctura.common.errors import Assumption, InputError, input_error
from junctura.common.ranges import MAX_POINTS, Values, listed, read_values, tidy
from junctura.common.units import KM_H, TONNE_KG, Quantity
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LENGTH, SPEED
from junctura.layout.schema.trains import Train
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare_each
from junctura.studies.other_trains import runs_by_forces, with_other_trains, with_payload

PAYLOAD = Quantity(units.MASS, positive=True)
USUAL_SPEEDS = (0.5, 1.0, 1.5, 2.0, 2.5)
"""What is swept when nothing is asked for, as shares of the fastest train's own speed."""


class Setting(Struct, frozen=True):
    """A payload, the tonnes that the layout's own traffic hauls with it, and a demand."""

    payload_t: float
    own_tonnes: float
    demand: float
    own_payload: bool

    def loaded(self, trains: Mapping[str, Train]) -> Mapping[str, Train]:
        """Return the trains with this payload on those that have one; on all, if none has."""
        if self.own_payload:
            return trains
        hauling = [name for name, train in trains.items() if train.payload_kg] or list(trains)
        payload_kg = self.payload_t * TONNE_KG
        return {**trains, **{name: with_payload(trains[name], payload_kg) for name in hauling}}


class Case(Struct, frozen=True):
    """A variant at one speed and train length; those of the fastest and longest, if not swept.

    Trains that run by forces have a case for each payload too.
    """

    scenario: Scenario
    speed_km_h: float
    train_length_m: float
    settings: Sequence[Setting]
    payload_t: float | None = None
    """The payload, if it is swept and bears on the running times."""
    problem: str | None = None
    """Why trains of this length cannot be driven."""


class Grid:
    """Derives areas and paths once for each variant and train, whatever else is swept."""

    def __init__(
        self,
        layout: Layout,
        variants: Sequence[str],
        speed: Values | None,
        demand: Values | None,
        payload: Values | None,
        train_length: Values | None,
        *,
        usual_speeds: bool = True,
    ) -> None:
        self._speeds_m_s = read_values("speed", SPEED, speed)
        self._payloads_kg = read_values("payload", PAYLOAD, payload)
        self._lengths_m = read_values("train-length", LENGTH, train_length)
        self._demand = (
            1 if demand is None else demand if isinstance(demand, str) else listed(demand)
        )
        names = [variants] if isinstance(variants, str) else variants or layout.variant_names
        scenarios = prepare_each(layout, dict.fromkeys(names))
        if usual_speeds and all(each is None for each in (speed, demand, payload, train_length)):
            self._speeds_m_s = [share * scenarios[0].top_speed_m_s for share in USUAL_SPEEDS]
        timings = len(scenarios) * len(self._speeds_m_s or [0]) * len(self._lengths_m or [0])
        self._most_settings = MAX_POINTS // timings
        self.cases = [case for scenario in scenarios for case in self._cases(scenario)]
        self.assumptions = list(dict.fromkeys(a for s in scenarios for a in self._assumed(s)))

    def _cases(self, scenario: Scenario) -> Iterator[Case]:
        by_payload = defaultdict[float | None, list[Setting]](list)
        weighs = bool(self._payloads_kg) and runs_by_forces(scenario)
        for setting in self._settings(scenario):
            by_payload[setting.payload_t if weighs else None].append(setting)
        own_m = max((path.train.length_m for path in scenario.flows.paths), default=0.0)
        for length_m, (payload_t, settings) in product(self._lengths_m or [0], by_payload.items()):
            each, problem = scenario, None
            if length_m or weighs:
                try:
                    each = with_other_trains(scenario, _trains(scenario, settings[0], length_m))
                except InputError as error:
                    problem = error.findings[0].message
            for timed in [structs.replace(each, speed_m_s=v) for v in self._speeds_m_s] or [each]:
                speed_km_h = tidy((timed.speed_m_s or timed.top_speed_m_s) / KM_H)
                yield Case(timed, speed_km_h, tidy(length_m or own_m), settings, payload_t, problem)

    def _settings(self, scenario: Scenario) -> list[Setting]:
        own_kg = max((path.output_kg for path in scenario.flows.paths), default=0.0)
        hauls = [(kg, kg * _loaded_trains(scenario) / TONNE_KG) for kg in self._payloads_kg]
        settings: list[Setting] = []
        for payload_kg, tonnes in hauls or [(own_kg, scenario.tonnes)]:
            factors = structs.replace(Demand.on(scenario), tonnes=tonnes).factors(self._demand)
            payload_t = tidy(payload_kg / TONNE_KG)
            settings += [Setting(payload_t, tonnes, factor, not hauls) for factor in factors]
            if len(settings) > self._most_settings:
                message = f"the sweep has more than {MAX_POINTS:,} points"
                raise input_error("bad-option", message, "take wider steps, or sweep fewer things")
        return settings

    def _assumed(self, scenario: Scenario) -> Iterator[Assumption]:
        if self._speeds_m_s:
            message = "Each speed is every train's top speed; the limits on the track still hold"
            yield Assumption("swept-speed", message)
            scenario = structs.replace(scenario, speed_m_s=None)
        if self._payloads_kg:
            message = (
                "Each payload is that of every loaded train. It changes no length, and slows only "
                "a train that runs by forces"
            )
            yield Assumption("swept-payload", message)
        if self._lengths_m:
            message = (
                "Each length is every train's, and changes no payload or mass. A loop that is too "
                "short for it is no place to pass"
            )
            yield Assumption("swept-length", message)
        yield from Demand.on(scenario).assumptions(self._demand)
        yield from scenario.assumptions


def _trains(scenario: Scenario, setting: Setting, length_m: float) -> dict[str, Train]:
    layout = scenario.layout
    trains = setting.loaded(layout.description.trains) or {"assumed": layout.default_train}
    return {n: structs.replace(t, length_m=length_m or t.length_m) for n, t in trains.items()}


def _loaded_trains(scenario: Scenario) -> float:
    """Count the trains that have a payload; where none has, those that are not `empty`."""
    flows = scenario.layout.description.traffic.flows
    if not (flows and scenario.layout.description.trains):
        message = "payload cannot be swept, as the layout has no traffic to haul it"
        fix = "give the layout `trains` and `traffic`"
        raise input_error("bad-option", message, fix, element="payload")
    loaded = sum(path.trains for path in scenario.flows.paths if path.output_kg)
    return loaded or sum(flow.trains for flow in flows.values() if not (flow.empty or flow.service))
