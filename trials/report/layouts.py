"""What each analysis shows on one screen."""

from typing import NamedTuple


class Layout(NamedTuple):
    details: str = ""  # results left to --json and --out
    tables: tuple[tuple[str, str], ...] = ()  # name, and its columns or "" for all


LAYOUTS = {
    "analyze": Layout(
        "advance_ratio power_coefficient wake_parameter thrust_deduction_parameter r0 r1 r2",
        (("runs", "run speed wake_fraction thrust_deduction resistance"),),
    ),
    "continental": Layout(
        tables=(
            (
                "propulsion",
                "speed shaft_speed thrust power thrust_deduction wake_fraction "
                "wake_fraction_torque open_water_efficiency hull_efficiency "
                "relative_rotative_efficiency propulsive_efficiency",
            ),
            ("tow_force", ""),
            ("ship", ""),
        )
    ),
    "predict": Layout(
        tables=(
            (
                "prediction",
                "speed power thrust shaft_speed thrust_deduction wake_fraction "
                "open_water_efficiency hull_efficiency relative_rotative_efficiency "
                "propulsive_efficiency",
            ),
            ("attainable", ""),
        )
    ),
    "contract": Layout(
        "probability_met probability_rejection supplied_power_condition required_power_condition",
        (
            (
                "runs",
                "run heading ground_speed power wind_correction waves_correction water_correction "
                "depth_correction displacement_correction current corrected_speed corrected_power "
                "influence status",
            ),
            ("conditions", "condition power speed speed_low speed_high"),
            ("limits", ""),
        ),
    ),
    "scale-effect": Layout(
        "ship_pump_efficiency model_pump_efficiency",
        (
            ("effects", "effect where value value_low value_high verdict"),
            ("wakes", ""),
            ("wake_scaling", ""),
            ("instruments", ""),
        ),
    ),
    "propeller open-water": Layout(tables=(("open_water", ""),)),
    "plan": Layout(tables=(("candidates", ""),)),
    "propeller plausibility": Layout(tables=(("plausibility", ""),)),
    "propeller scale": Layout(tables=(("open_water", ""),)),
}

CAPTIONS = {
    "propulsion": "Propulsion factors",
    "tow_force": "Tow force to apply",
    "ship": "Scaled to the ship by Froude's law, without wake or propeller scaling",
    "prediction": "Prediction",
    "attainable": "At the engine's power, by overload",
}
