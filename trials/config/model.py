"""The config's sections and keys."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from trials.config.fields import (
    Angle,
    AngularRate,
    Force,
    Frequency,
    Ratio,
    Section,
    Speed,
    key,
    spelt_freely,
)
from trials.config.propeller import Design, OpenWaterTest, Propeller
from trials.config.scale_effect import Model, Roughness
from trials.config.traditional import Engine, Prediction, ResistanceTest, Ship
from trials.config.trial import Contract, Limits, ModelTest, Trial, Waves, Wind
from trials.config.vessel import Hull, Test, Water

FORMAT_VERSION = 1


class File(Section):
    columns: list[str] | None = key(
        "Column names of a file without a header row", ["time [s]", "rpm", "thrust [N]"]
    )
    sheet: str | None = key(
        "Sheet of a workbook, or group or struct of a recording; by name or number",
        "Run 12",
        coerce_numbers_to_str=True,
    )
    ignore: list[str] | None = key("Columns to pass over, by their titles", ["speed [kn]"])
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


class TableFormat(Section):
    """How one table is read."""

    file: File = Field(default_factory=File)
    columns: Columns = Field(default_factory=dict)
    select: Selection = Field(default_factory=dict)


class Rational(Section):
    pump_law: Annotated[
        Literal["constant", "series", "open-water"],
        spelt_freely("constant", "series", "open-water"),
    ] = key("Shape of the pump efficiency; its level is always free", "series", "constant")
    wake_law: Literal["jet", "constant"] = key(
        "In proportion to the jet efficiency, or constant", "constant", "jet"
    )
    deduction_law: Literal["jet", "constant"] = key(
        "The same for the thrust deduction", "constant", "jet"
    )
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
    thrust: Force | None = key(
        "Zero of a ship's thrust gauge in steady runs; by default from `zero_offset`",
        "0.25 tf",
        ge=0,
    )
    prediction: Ratio = key(
        "Resistance behind a prediction, with its extrapolation", "3 %", 0.03, ge=0, le=0.3
    )
    run_speed: Speed = key(
        "Usual scatter of a trial run; it counts as four runs beside the trial's own",
        "0.04 kn",
        0.02,
        gt=0,
        le=0.5,
    )
    wind_correction: Ratio = key("Of a trial's wind correction", "10 %", 0.1, ge=0, le=1)
    wave_correction: Ratio = key("Of its wave correction", "30 %", 0.3, ge=0, le=1)
    other_corrections: Ratio = key(
        "Of those for water, depth and displacement", "20 %", 0.2, ge=0, le=1
    )
    xi_p: Ratio = key("Of model_test.xi_p itself", 0.03, 0.03, ge=0, le=0.5)
    draught_conversion: Ratio = key(
        "Of the tank's power on the contract draught over that on the trial draught",
        "2 %",
        0.0,
        ge=0,
        le=0.2,
    )

    @property
    def gauge(self) -> float:
        """Of one gauge at its mean reading: calibration and zero together."""
        return math.hypot(self.gain, self.zero_offset)

    @property
    def log_gain(self) -> float:
        """Calibration of a speed that a ship's log measures."""
        return self.gain if self.speed_gain is None else self.speed_gain


class Config(TableFormat):
    format_version: int = key("Version of the config format", FORMAT_VERSION, FORMAT_VERSION, ge=1)
    title: str = key("Heading of the result", "Model 780, run 12", "", coerce_numbers_to_str=True)
    tables: dict[str, TableFormat] = Field(default_factory=dict)  # for the files that it names
    water: Water = Field(default_factory=Water)
    hull: Hull = Field(default_factory=Hull)
    propeller: Propeller = Field(default_factory=Propeller)
    open_water: OpenWaterTest = Field(default_factory=OpenWaterTest)
    design: Design = Field(default_factory=Design)
    test: Test = Field(default_factory=Test)
    resistance_test: ResistanceTest = Field(default_factory=ResistanceTest)
    ship: Ship = Field(default_factory=Ship)
    engine: Engine = Field(default_factory=Engine)
    prediction: Prediction = Field(default_factory=Prediction)
    trial: Trial = Field(default_factory=Trial)
    wind: Wind = Field(default_factory=Wind)
    waves: Waves = Field(default_factory=Waves)
    model_test: ModelTest = Field(default_factory=ModelTest)
    contract: Contract = Field(default_factory=Contract)
    limits: Limits = Field(default_factory=Limits)
    model: Model = Field(default_factory=Model)
    roughness: Roughness = Field(default_factory=Roughness)
    rational: Rational = Field(default_factory=Rational)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)

    def recorded(self) -> dict[str, Any]:
        """As a result's provenance holds it."""
        return self.model_dump(mode="json", exclude_none=True)

    def named_files(self) -> list[str]:
        """Every file that the config names."""
        series, wind, model = self.propeller.series, self.wind.coefficients, self.model
        names = [
            self.propeller.open_water,
            series if series and not series.replace("-", "").isalnum() else None,
            self.resistance_test.table,
            self.trial.runs,
            wind if wind and wind.lower() != "fujiwara" else None,
            self.waves.transfer_function,
            self.model_test.trial_curve,
            self.model_test.contract_curve,
            *(condition.curve for condition in self.contract.conditions.values()),
            *model.open_water.values(),
            *model.open_water_astern.values(),
            model.behind_hull,
        ]
        return [name for name in dict.fromkeys(names) if name]
