"""The analysis as a whole: from a table and its config to results, tables and warnings."""

import numpy as np

from trials.analyses.rational import budget
from trials.analyses.rational.identify import LARGEST_STD, identify, reduce
from trials.analyses.rational.laws import Laws
from trials.analyses.rational.points import Points
from trials.analyses.rational.record import read_record
from trials.analyses.rational.solution import Solution
from trials.arrays import Array
from trials.quantities import SUFFIXES, describe
from trials.result import Columns, Estimate, Remarks, Result
from trials.table import Source

_CURVE_POINTS = 21
_SHIP_DIAMETER = 0.6  # m; larger propellers are shown in knots and kN
_NEED_WAKE = (
    "wake_fraction", "pump_efficiency", "jet_efficiency", "propeller_efficiency",
    "hull_efficiency", "displacement_wake", "energy_wake", "advance_ratio", "wake_parameter",
    "thrust_deduction_parameter",
)  # fmt: skip
_PARAMETERS = ("wake_parameter", "thrust_deduction_parameter", "r0", "r1", "r2")


def analyze(source: Source) -> Result:
    table, config, remarks = source.table(), source.config, Remarks()
    record = read_record(table, config, remarks)
    points = reduce(record, table, config, remarks)
    solution = identify(points, record, config, Laws(), remarks)

    j_offsets, speed_offsets = _offsets(solution)
    names = list(solution.quantities(j_offsets, speed_offsets))

    def evaluate(changed: Solution) -> Array:
        return np.array(list(changed.quantities(j_offsets, speed_offsets).values()))

    errors = budget.Budget(
        evaluate(solution),
        *budget.scatter(solution, evaluate),
        budget.systematic_shifts(solution, record, config, evaluate),
    )
    bands = dict(zip(names, np.stack([errors.value, errors.std, *errors.bounds()], 1), strict=True))
    _blank_undetermined(bands, solution, remarks)
    estimates = {name: Estimate(*band[:, 0]) for name, band in bands.items()}
    _warn_of_limits(estimates, points, remarks)
    over_j = [name for name in names if name not in ("speed", "resistance", *_PARAMETERS)]
    tables = {
        "curves": _table(bands, over_j),
        "resistance_curve": _table(bands, ["speed", "resistance"]) if solution.momentum else {},
        "comparison": {},
        "error_budget": {},
    }
    return Result(estimates, tables, remarks, points.diameter > _SHIP_DIAMETER)


def _offsets(solution: Solution) -> tuple[Array, Array]:
    """From the reference point: first itself, then evenly over the range tested."""
    points, momentum = solution.points, solution.momentum
    j = points.j[solution.wake.where] - points.mean_advance_ratio
    speed = points.speed[momentum.where] - points.mean_speed if momentum else np.zeros(1)
    j_offsets, speed_offsets = (
        np.r_[0, np.linspace(x.min(), x.max(), _CURVE_POINTS)] for x in (j, speed)
    )
    return j_offsets, speed_offsets


def _blank_undetermined(bands: dict[str, Array], solution: Solution, remarks: Remarks) -> None:
    for name, band in bands.items():
        value, std = band[0, 0], band[1, 0]
        if name in _NEED_WAKE and not solution.wake.converged:
            band[:] = np.nan
        elif describe(name).unit == "1" and std > LARGEST_STD:
            band[:] = np.nan
            remarks.warn(
                "undetermined",
                f"The {describe(name).long_name} is null: its standard uncertainty is {std:.2f}, "
                f"above the limit of {LARGEST_STD}. A wider range of loading would determine it.",
            )
        elif np.isnan(value):
            band[:] = np.nan


def _table(bands: dict[str, Array], names: list[str]) -> Columns:
    """Over the first of `names`, with one row if that does not vary."""
    abscissa = bands[names[0]][0, 1:]
    rows = slice(1, None) if np.ptp(abscissa) > 1e-9 * abscissa[0] else slice(1, 2)
    columns = {names[0]: bands[names[0]][0, rows]}
    for name in names[1:]:
        for suffix, values in zip(("", *SUFFIXES), bands[name], strict=True):
            columns[name + suffix] = values[rows]
    return columns


def _warn_of_limits(estimates: dict[str, Estimate], points: Points, remarks: Remarks) -> None:
    deduction, wake = estimates["thrust_deduction"], estimates["wake_fraction"]
    if deduction.value + 2 * deduction.std < 0 or deduction.value - 2 * deduction.std > 0.4:
        remarks.warn(
            "implausible",
            f"A thrust deduction of {deduction.value:.2f} is implausible (usual: 0.05 to 0.3). "
            "Check hull.mass, the units of the motion or the tow force, and propeller.count.",
        )
    speed = points.speed[points.used.any(axis=0)]
    if np.isfinite(wake.value) and speed.max() > 1.5 * speed.min():
        remarks.warn(
            "wide_speed_range",
            f"The highest speed is {speed.max() / speed.min():.1f} times the lowest. The theory "
            "lets wake and thrust deduction change with loading only, not with Froude or Reynolds "
            "number, and the intervals do not hold such changes.",
        )
