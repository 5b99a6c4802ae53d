"""What each analysis shows on one screen, and which figures its report has."""

from typing import NamedTuple


class Layout(NamedTuple):
    details: str = ""  # results left to --json and --out
    tables: tuple[tuple[str, str], ...] = ()  # name, and its columns or "" for all
    figures: str = ""  # of the report
    smooth: str = ""  # tables of which every fourth row will do in the report


_LAYOUTS = {
    "analyze": Layout(
        "advance_ratio power_coefficient wake_parameter thrust_deduction_parameter r0 r1 r2",
        (("runs", "run speed wake_fraction thrust_deduction resistance"),),
        "wake thrust_deduction resistance efficiencies behind_hull equivalent_open_water "
        "shaft_speed_signal thrust_signal torque_signal speed_signal acceleration_signal residuals "
        "momentum_residuals error_budget",
        smooth="curves comparison resistance_curve open_water factors",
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
        ),
        figures="propulsion_factors propulsion_efficiencies power shaft_speed tow_force",
        smooth="factors",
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
        ),
        figures="power shaft_speed propulsion_factors propulsion_efficiencies",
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
        "speed_power current corrections error_budget",
        smooth="curves",
    ),
    "scale-effect": Layout(
        "ship_pump_efficiency model_pump_efficiency",
        (
            ("effects", "effect where value value_low value_high verdict"),
            ("wakes", ""),
            ("wake_scaling", ""),
            ("instruments", ""),
        ),
        "wakes ship_thrust ship_torque torque_over_thrust ship_and_model differences error_budget",
        smooth="curves",
    ),
    "plan": Layout("", (("candidates", ""),), "expected_scatter"),
    "propeller open-water": Layout("", (("open_water", ""),), "open_water four_quadrants"),
    "propeller scale": Layout("", (("open_water", ""),), "open_water"),
    "propeller plausibility": Layout("", (("plausibility", ""),), "plausibility"),
    "propeller optimum": Layout(figures="optimum"),
}

_CAPTIONS = {
    "propulsion": "Propulsion factors",
    "tow_force": "Tow force to apply",
    "ship": "Scaled to the ship by Froude's law, without wake or propeller scaling",
    "attainable": "At the engine's power, by overload",
    "comparison": "Rational beside traditional",
    "error_budget": "Error budget: each term's share of the 95 % half-width",
    "factors": "Factors for a prediction",
    "flagged": "Readings left out",
    "unknowns": "Unknowns of the rational laws, about the trial's means",
}


def layout_of(analysis: str) -> Layout:
    return _LAYOUTS.get(analysis, Layout())


def caption(table: str) -> str:
    return _CAPTIONS.get(table, table.replace("_", " ").capitalize())
