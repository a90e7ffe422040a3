"""The grid of a sweep: the cases that must be timed, and the settings that only scale them."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct, structs

from junctura.capacity.occupancy import Loads
from junctura.common import units
from junctura.common.errors import Assumption, input_error
from junctura.common.ranges import MAX_POINTS, Values, listed, read_values, tidy
from junctura.common.units import KM_H, TONNE_KG, Quantity
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LENGTH, SPEED
from junctura.layout.schema.trains import Train
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare_each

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
        return {**trains, **{n: structs.replace(trains[n], payload_kg=payload_kg) for n in hauling}}


class Case(Struct, frozen=True):
    """A variant at one speed and train length; those of the fastest and longest, if not swept."""

    scenario: Scenario
    speed_km_h: float
    train_length_m: float
    settings: Sequence[Setting]


class Grid:
    """Derives areas and paths once for each variant and train length, whatever else is swept."""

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
        settings = self._settings(scenario)
        for each in [_of_length(scenario, m) for m in self._lengths_m] or [scenario]:
            length_m = max((path.train.length_m for path in each.flows.paths), default=0.0)
            at_speeds = [structs.replace(each, speed_m_s=v) for v in self._speeds_m_s] or [each]
            for timed in at_speeds:
                speed_km_h = tidy((timed.speed_m_s or timed.top_speed_m_s) / KM_H)
                yield Case(timed, speed_km_h, tidy(length_m), settings)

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
            message = "Each payload is that of every loaded train, and changes no length or speed"
            yield Assumption("swept-payload", message)
        if self._lengths_m:
            message = (
                "Each length is every train's, and changes no payload. Areas stay those of the "
                "file's own trains, even where a longer one could not wait between two junctions"
            )
            yield Assumption("swept-length", message)
        yield from Demand.on(scenario).assumptions(self._demand)
        yield from scenario.assumptions
        yield from Loads(scenario).assumptions


def _of_length(scenario: Scenario, length_m: float) -> Scenario:
    return scenario.with_trains(lambda train: structs.replace(train, length_m=length_m))


def _loaded_trains(scenario: Scenario) -> float:
    """Count the trains that have a payload; where none has, those that are not `empty`."""
    flows = scenario.layout.description.traffic.flows
    if not (flows and scenario.layout.description.trains):
        message = "payload cannot be swept, as the layout has no traffic to haul it"
        fix = "give the layout `trains` and `traffic`"
        raise input_error("bad-option", message, fix, element="payload")
    loaded = sum(path.trains for path in scenario.flows.paths if path.output_kg)
    return loaded or sum(flow.trains for flow in flows.values() if not (flow.empty or flow.service))
