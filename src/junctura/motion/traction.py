"""The forces on a train: a tractive effort curve, or a trolley locomotive after Kordakov."""

import math

from msgspec import Struct

from junctura.common.units import KILONEWTON_N, KM_H
from junctura.layout.model import Layout
from junctura.layout.schema.trains import BUILT_IN_LOCOMOTIVES, Locomotive, Train
from junctura.motion.profile import Polyline

GRAVITY_M_S2 = 9.81
ROTATING_MASS = 1.075
"""The factor on a train's mass for the inertia of its wheels and armatures."""

_CURRENT_TOLERANCE_A = 1e-6


class Drive(Struct, frozen=True):
    """A locomotive's motors as one machine, on wheels of `wheel` times the rated diameter."""

    locomotive: Locomotive
    hourly_current_a: float
    armature_ohm: float
    speed_constant: float
    """The paper's k1."""
    force_constant: float
    """The paper's k2."""
    wheel: float = 1.0

    def flux(self, current_a: float, voltage_v: float) -> float:
        return math.atan(self._excitation(current_a, voltage_v))

    def _excitation(self, current_a: float, voltage_v: float) -> float:
        plate = self.locomotive
        series = (1 - plate.compounding) * current_a / self.hourly_current_a
        shunt = plate.compounding * voltage_v / plate.voltage_v
        return plate.saturation * (series + shunt)

    def current_a(self, speed_m_s: float, supply_v: float, line_ohm: float) -> float:
        """Return the current at a speed. A motor that is driven too fast draws none.

        The unbalanced voltage is convex in the current, so Newton's steps from zero never
        overshoot. They stand here, as a general solver would take most of the time of a plan.
        """
        ohm, back_v = self.armature_ohm + line_ohm, self.speed_constant * speed_m_s / self.wheel
        idle, per_a = self._excitation(0.0, supply_v), self._excitation(1.0, -line_ohm)
        current_a, step_a = 0.0, math.inf
        while step_a > _CURRENT_TOLERANCE_A:
            excitation = idle + per_a * current_a
            unbalanced_v = supply_v - ohm * current_a - back_v * math.atan(excitation)
            if unbalanced_v <= 0:
                break
            step_a = unbalanced_v / (ohm + back_v * per_a / (1 + excitation**2))
            current_a += step_a
        return current_a

    def force_n(self, speed_m_s: float, supply_v: float, line_ohm: float = 0.0) -> float:
        """Return the pull at full voltage, as far as the wheels can pass it to the rail."""
        current_a = self.current_a(speed_m_s, supply_v, line_ohm)
        flux = self.flux(current_a, supply_v - current_a * line_ohm)
        grip_n = self.locomotive.adhesion * self.locomotive.mass_kg * GRAVITY_M_S2
        return min(self.force_constant * current_a * flux / self.wheel, grip_n)


def drive_of(plate: Locomotive, wheel: float = 1.0) -> Drive:
    """Return the drive that gives the plate's force at the plate's speed."""
    current_a = plate.power_w / (plate.efficiency * plate.voltage_v)
    flux = math.atan(plate.saturation)
    return Drive(
        locomotive=plate,
        hourly_current_a=current_a,
        armature_ohm=plate.armature_drop * plate.voltage_v / current_a,
        speed_constant=(1 - plate.armature_drop) * plate.voltage_v / (plate.speed_m_s * flux),
        force_constant=plate.force_n / (current_a * flux),
        wheel=wheel,
    )


class Consist(Struct, frozen=True):
    """One train as it is made up: what pulls it, its mass, and how freely it rolls."""

    drive: Drive | None
    mass_kg: float
    resistance: float
    """As a share of the weight, unless `davis` is given."""
    effort: Polyline | None = None
    """The pull in N at each speed in m/s, in place of the drive's."""
    davis: tuple[float, float, float] | None = None
    rotating_mass: float = ROTATING_MASS

    def force_n(self, speed_m_s: float, supply_v: float, line_ohm: float) -> float:
        """Return the greatest pull."""
        if self.effort:
            return self.effort.at(speed_m_s)
        return self.drive.force_n(speed_m_s, supply_v, line_ohm) if self.drive else 0.0

    def resistance_n(self, gradient: float, speed_m_s: float = 0.0) -> float:
        weight_n = GRAVITY_M_S2 * self.mass_kg
        if not self.davis:
            return weight_n * (self.resistance + gradient)
        (a, b, c), km_h = self.davis, speed_m_s / KM_H
        return weight_n * gradient + KILONEWTON_N * (a + b * km_h + c * km_h**2)

    def acceleration_m_s2(self, force_n: float, gradient: float, speed_m_s: float = 0.0) -> float:
        surplus_n = force_n - self.resistance_n(gradient, speed_m_s)
        return surplus_n / (self.rotating_mass * self.mass_kg)


def locomotive_of(layout: Layout, train: Train) -> Locomotive | None:
    known = {**BUILT_IN_LOCOMOTIVES, **layout.description.locomotives}
    return known[train.locomotive] if train.locomotive else None


def trailing_kg(train: Train, locomotive: Locomotive | None, payload_kg: float) -> float:
    """Return the mass behind the locomotive, when the train carries this payload."""
    if train.mass_kg is None:
        return train.tare_kg + payload_kg
    empty_kg = train.mass_kg - train.payload_kg - (locomotive.mass_kg if locomotive else 0.0)
    return max(empty_kg, 0.0) + payload_kg


def consist_of(
    train: Train, locomotive: Locomotive | None, behind_kg: float, wheel: float = 1.0
) -> Consist | None:
    """Return a train with so much behind its locomotive; None if it does not run by forces."""
    if not (locomotive or train.tractive_effort):
        return None
    points = train.tractive_effort
    return Consist(
        drive=drive_of(locomotive, wheel) if locomotive else None,
        mass_kg=behind_kg + (locomotive.mass_kg if locomotive else 0.0),
        resistance=train.resistance,
        effort=Polyline([v * wheel for v, _ in points], [f / wheel for _, f in points])
        if points
        else None,
        davis=train.davis,
        rotating_mass=train.rotating_mass or ROTATING_MASS,
    )
