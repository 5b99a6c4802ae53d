"""The config's sections and keys."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from trials.config.fields import (
    Angle,
    AngularRate,
    Density,
    Force,
    Frequency,
    Mass,
    Ratio,
    Section,
    Speed,
    Time,
    key,
)
from trials.config.propeller import Design, OpenWaterTest, Propeller

FORMAT_VERSION = 1


class File(Section):
    columns: list[str] | None = key(
        "Column names of a file without a header row", ["time [s]", "rpm", "thrust [N]"]
    )
    decimal: Literal[".", ","] | None = key("Decimal mark, where the file leaves it open", ",")
    sample_rate: Frequency | None = key("Sample rate of a record without times", "20 Hz", gt=0)
    kind: Literal["series", "steady"] | None = key(
        "Whether rows are a time series or steady runs; found from the table if not given", "steady"
    )


class ColumnMap(Section):
    """SI value = (sign * gain * reading + offset) in `unit`."""

    name: str
    unit: str | None = None
    gain: float = 1.0
    offset: float = 0.0
    sign: Literal[1, -1] = 1


Columns = dict[
    str,
    Annotated[ColumnMap, BeforeValidator(lambda v: {"name": v} if isinstance(v, str) else v)],
]
Selection = dict[str, str | float | list[str | float]]


class Water(Section):
    density: Density | None = key("Density of the water", "1025 kg/m3", ge=900, le=1300)


class Hull(Section):
    mass: Mass | None = key("Mass of the hull with all that moves with it", "1431 kg", gt=0)
    added_mass_ratio: Ratio | None = key("Added mass in surge over mass", 0.04, ge=0, le=1)
    added_mass: Mass | None = key("Added mass in surge, instead of the ratio", "57 kg", ge=0)

    @model_validator(mode="after")
    def _one_added_mass(self) -> Self:
        if self.added_mass is not None and self.added_mass_ratio is not None:
            raise ValueError("give added_mass or added_mass_ratio, not both")
        return self


class Test(Section):
    carriage_speed: Speed | None = key("Speed of the towing carriage", "1.34 m/s", gt=0)
    tow_force: Force | None = key("Constant tow force, positive forward", "12 N")
    start: Time | None = key("Start of the time window, on the table's time axis", "10 s")
    end: Time | None = key("End of the time window", "110 s")

    @model_validator(mode="after")
    def _window_in_order(self) -> Self:
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise ValueError("start must come before end")
        return self


class Rational(Section):
    max_rudder: Angle = key(
        "Rudder angle above which a stretch stays out of the momentum balance",
        "5 deg",
        math.radians(5),
        gt=0,
        le=math.pi / 2,
    )
    max_yaw_rate: AngularRate | None = key(
        "The same for yaw rate; by default a turning radius of 800 propeller diameters",
        "0.2 deg/s",
        gt=0,
    )


class Uncertainty(Section):
    gain: Ratio = key("Calibration of each force and torque gauge", "0.5 %", 0.005, ge=0, le=0.2)
    zero_offset: Ratio = key(
        "Zero of each force and torque gauge, over its mean reading", "0.2 %", 0.002, ge=0, le=0.2
    )
    speed_gain: Ratio | None = key(
        "Calibration of the speed; by default `gain` for a log, 0.1 % for a carriage",
        "1 %",
        ge=0,
        le=0.2,
    )
    shaft_speed_gain: Ratio = key("Calibration of the shaft speed", "0.1 %", 0.001, ge=0, le=0.2)
    inertia: Ratio | None = key(
        "Mass with added mass; by default 1 %, or 4 % if no added mass is given",
        "1 %",
        ge=0,
        le=0.5,
    )
    tow_force: Force | None = key(
        "Tow force; by default from `gain` and `zero_offset`", "0.05 N", ge=0
    )


class Config(Section):
    format_version: int = key("Version of the config format", FORMAT_VERSION, FORMAT_VERSION, ge=1)
    title: str = key("Heading of the result", "Model 780, run 12", "", coerce_numbers_to_str=True)
    file: File = Field(default_factory=File)
    columns: Columns = Field(default_factory=dict)
    select: Selection = Field(default_factory=dict)
    water: Water = Field(default_factory=Water)
    hull: Hull = Field(default_factory=Hull)
    propeller: Propeller = Field(default_factory=Propeller)
    open_water: OpenWaterTest = Field(default_factory=OpenWaterTest)
    design: Design = Field(default_factory=Design)
    test: Test = Field(default_factory=Test)
    rational: Rational = Field(default_factory=Rational)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
