"""Config sections on the propeller."""

from typing import Literal

from pydantic import field_validator

from trials.config.fields import (
    Density,
    Force,
    Length,
    Power,
    Ratio,
    Rpm,
    Section,
    Speed,
    Torque,
    WaterTemperature,
    key,
)


class Propeller(Section):
    diameter: Length | None = key("Propeller diameter", "0.195 m", ge=0.01, le=15)
    count: int | None = key("Number of shafts; 1 unless the columns name more", 1, ge=1, le=8)
    summed: bool = key("Thrust, torque and power are sums over the shafts", False, False)
    blades: int | None = key("Number of blades", 4, ge=2, le=12)
    area_ratio: Ratio | None = key("Expanded blade area over disc area", 0.55, ge=0.1, le=2)
    pitch_ratio: Ratio | None = key("Mean pitch over diameter", 1.0, ge=0.1, le=3)
    open_water: str | None = key("File of the measured open-water test", "open-water.csv")
    series: str | None = key(
        "b, b-extended, ka4-70-19a, ka5-75-19a, or the file of a polynomial table", "b"
    )
    reynolds: Ratio | None = key("At 0.75 R, for the B series' correction", 1e7, ge=1e4, le=2e9)
    pitch_range: tuple[Ratio, Ratio] | None = key(
        "Pitch ratios that a polynomial table covers, or that a search may use", [0.6, 1.4]
    )
    chord_ratio: Ratio | None = key(
        "c/D of the section for scaling; by default the B series' at 0.7 R", 0.3, ge=0.03, le=1.5
    )
    thickness_ratio: Ratio | None = key("t/c of that section", 0.045, gt=0, le=0.3)
    roughness: Length = key("Of the ship's blades", "30 um", 30e-6, ge=1e-7, le=2e-3)

    @field_validator("pitch_range")
    @classmethod
    def _rising(cls, ends: tuple[float, float] | None) -> tuple[float, float] | None:
        if ends and not 0 < ends[0] < ends[1] <= 3:
            raise ValueError("give the lower and then the higher pitch ratio")
        return ends


class OpenWaterTest(Section):
    treatment: Literal["auto", "interpolate", "fair"] = key(
        "How a measured table becomes a curve; auto fairs it only if it is noisy", "fair", "auto"
    )
    scale_to_ship: bool = key("Scale the curve to propeller.diameter by ITTC-78", True, False)
    reynolds: Ratio | None = key("Of the model's blade section", 8.1e5, ge=3e4, le=2e8)
    diameter: Length | None = key(
        "Of the model, if it is not propeller.diameter", "0.25 m", ge=0.01, le=15
    )
    rpm: Rpm | None = key("Of the test, to work out its Reynolds number", 900, gt=0)
    temperature: WaterTemperature | None = key("Of the test's fresh water", "17 degC")
    density: Density | None = key("Of the test's water", "998.8 kg/m3", ge=900, le=1300)
    idle_thrust: Force = key("Read with a dummy hub; taken off raw readings", "-0.4 N", 0.0)
    idle_torque: Torque = key("Friction read with a dummy hub; taken off", "0.02 Nm", 0.0)
    hub_diameter: Length | None = key("For the hub correction of raw readings", "45 mm", gt=0)
    hub_drag: Ratio | None = key("Drag coefficient of the hub", 0.2, ge=-2, le=2)
    advance_ratios: list[Ratio] | None = key("Where to tabulate the curve", [0.5, 0.6])


class Design(Section):
    speed: Speed | None = key("Speed of the ship", "22 kn", gt=0, le=60)
    wake_fraction: Ratio | None = key("Wake fraction", 0.28, ge=-0.2, le=0.8)
    thrust: Force | None = key("Thrust of one propeller", "1900 kN", gt=0)
    power: Power | None = key("Power delivered to one propeller", "25000 kW", gt=0)
    rpm: Rpm | None = key("Shaft speed", 104, gt=0)
    max_diameter: Length | None = key("The largest diameter that fits", "7.5 m", gt=0)
    immersion: Length | None = key("Depth of the shaft under the surface", "7 m", ge=0)
