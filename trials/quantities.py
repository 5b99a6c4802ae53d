"""The glossary: each input column and each result name, with its unit, defined once."""

import math
from functools import cache
from typing import NamedTuple

from trials.units import KNOT


class Channel(NamedTuple):
    """A column that tables may hold."""

    dimension: str  # a dimension of `units`, or "text"
    aliases: str = ""  # other names, in lower case
    symbols: str = ""  # short names that count only if the unit fits the dimension
    per_shaft: bool = False


CHANNELS = {
    "time": Channel(
        "time",
        "zeit timestamp time_stamp zeitstempel datetime date_time elapsed elapsed_time uhrzeit",
        "t",
    ),
    "shaft_speed": Channel(
        "frequency",
        "rpm rps drehzahl wellendrehzahl propellerdrehzahl shaft_rpm propeller_speed revolutions",
        "n nm",
        True,
    ),
    "thrust": Channel("force", "schub propellerschub propeller_thrust", "t tm", True),
    "torque": Channel("torque", "drehmoment moment shaft_torque propeller_torque", "q qm", True),
    "power": Channel("power", "leistung wellenleistung shaft_power delivered_power", "p pd", True),
    "speed": Channel(
        "speed",
        "geschwindigkeit stw speed_through_water ship_speed model_speed log_speed",
        "v vm vs",
    ),
    "ground_speed": Channel("speed", "sog speed_over_ground"),
    "carriage_speed": Channel("speed", "wagengeschwindigkeit", "vc"),
    "displacement": Channel("length", "verschiebung", "s"),
    "distance": Channel("length", "distance_run strecke"),
    "tow_force": Channel("force", "towing_force schleppkraft reibungsabzug", "f fd"),
    "rudder": Channel("angle", "rudder_angle ruder ruderwinkel", "delta", True),
    "yaw_rate": Channel("angular_rate", "rate_of_turn rot gierrate", "r"),
    "heading": Channel("angle", "kurs yaw yaw_angle ship_heading hdg", "psi"),
    "date": Channel("time", "datum day"),
    "start": Channel("time", "start_time beginn anfang"),
    "end": Channel("time", "end_time stop ende"),
    "wind_speed": Channel(
        "speed", "relative_wind_speed rel_wind_speed apparent_wind_speed aws windgeschwindigkeit"
    ),
    "wind_angle": Channel(
        "angle",
        "relative_wind_angle relative_wind_direction rel_wind_dir rel_wind_angle awa "
        "apparent_wind_angle windwinkel",
    ),
    "true_wind_speed": Channel("speed", "tws"),
    "true_wind_direction": Channel("angle", "twd"),
    "drag_coefficient": Channel("ratio", "wind_coefficient widerstandsbeiwert", "cx c_x caa c_aa"),
    "air_temperature": Channel("temperature", "lufttemperatur"),
    "air_pressure": Channel("pressure", "luftdruck"),
    "air_density": Channel("density", "luftdichte"),
    "wave_height": Channel("length", "significant_wave_height wellenhöhe", "hs h_s"),
    "wave_period": Channel("time", "wellenperiode"),
    "wave_angle": Channel("angle", "relative_wave_direction wellenwinkel"),
    "true_wave_direction": Channel("angle"),
    "swell_height": Channel("length", "dünungshöhe"),
    "swell_period": Channel("time", "dünungsperiode"),
    "swell_angle": Channel("angle", "relative_swell_direction"),
    "true_swell_direction": Channel("angle"),
    "wave_frequency": Channel("frequency", "frequency", "omega ω"),
    "added_resistance": Channel("force_per_area", "transfer_function", "raw r_aw"),
    "depth": Channel("length", "water_depth wassertiefe tiefe"),
    "water_temperature": Channel("temperature", "sea_temperature sw_temp wassertemperatur"),
    "water_density": Channel("density", "wasserdichte"),
    "volume": Channel("volume", "displaced_volume verdrängung"),
    "propulsive_efficiency": Channel("ratio", "", "etad eta_d"),
    "resistance": Channel("force", "widerstand total_resistance", "r rt rtm rm rts"),
    "effective_power": Channel("power", "schleppleistung", "pe p_e"),
    "thrust_deduction": Channel("ratio", "sogziffer thrust_deduction_fraction", "t"),
    "wake_fraction": Channel("ratio", "nachstromziffer wake", "w wt w_t wtm"),
    "relative_rotative_efficiency": Channel("ratio", "", "etar eta_r"),
    "model_scale": Channel("ratio"),
    "form_factor": Channel("ratio"),
    "idle_thrust": Channel("force"),
    "idle_torque": Channel("torque", "friction_torque"),
    "advance_ratio": Channel("ratio", "advance_coefficient fortschrittsgrad", "j"),
    "thrust_coefficient": Channel("ratio", "schubbeiwert", "kt k_t ktt"),
    "torque_coefficient": Channel("ratio", "momentenbeiwert", "kq k_q"),
    "nozzle_thrust_coefficient": Channel("ratio", "", "ktn ktd"),
    "efficiency": Channel("ratio", "open_water_efficiency", "eta0 eta_0 etao eta_o eta"),
    "beta": Channel("angle", "advance_angle β"),
    "ct": Channel("ratio", "c_t"),
    "cq": Channel("ratio", "c_q"),
    "quantity": Channel("text"),
    "coefficient": Channel("ratio"),
    **{f"exp_{name}": Channel("ratio") for name in ("j", "pd", "area", "blades", "l")},
    "run": Channel("text", "run_no run_number lauf"),
    "reading": Channel("text", "instrument ablesung"),
    "hull_advance_ratio": Channel("ratio", "", "jh j_h"),
    "shaft": Channel("text", "welle"),
    "direction": Channel("text", "richtung"),
}
SHAFTS = {
    spelling: spellings.split()[0]
    for spellings in (
        "port ps bb backbord",
        "starboard stbd stb sb steuerbord",
        "centre center mitte",
        *"12345678",
    )
    for spelling in spellings.split()
}


class Quantity(NamedTuple):
    """A result, or a column of a result's table."""

    long_name: str
    symbol: str
    unit: str = "1"
    places: int | None = None  # decimals in a table, where the usual digits are too few


QUANTITIES = {
    "hull_advance_ratio": Quantity("hull advance ratio", "J_H"),
    "advance_ratio": Quantity("propeller advance ratio", "J"),
    "speed": Quantity("speed", "V", "m/s"),
    "wake_fraction": Quantity("wake fraction", "w"),
    "displacement_wake": Quantity("displacement wake", "w_D"),
    "energy_wake": Quantity("energy wake", "w_E"),
    "thrust_deduction": Quantity("thrust deduction", "t"),
    "resistance": Quantity("resistance", "R", "N"),
    "thrust_coefficient": Quantity("thrust coefficient", "KT", "1", 5),
    "torque_coefficient": Quantity("torque coefficient", "KQ", "1", 6),
    "power_coefficient": Quantity("power coefficient", "KP"),
    "pump_efficiency": Quantity("pump efficiency", "eta_JP"),
    "jet_efficiency": Quantity("jet efficiency", "eta_TJ"),
    "propeller_efficiency": Quantity("propeller efficiency", "eta_B"),
    "hull_efficiency": Quantity("hull efficiency", "eta_H"),
    "propulsive_efficiency": Quantity("propulsive efficiency", "eta_D"),
    "wake_parameter": Quantity("wake parameter", "w_TJ"),
    "thrust_deduction_parameter": Quantity("thrust deduction parameter", "t_TJ"),
    "r0": Quantity("resistance polynomial, constant term", "r0", "N"),
    "r1": Quantity("resistance polynomial, linear term", "r1", "N s/m"),
    "r2": Quantity("resistance polynomial, quadratic term", "r2", "N s2/m2"),
    "efficiency": Quantity("open-water efficiency", "eta_0", "1", 4),
    "ideal_efficiency": Quantity("ideal efficiency", "eta_I", "1", 4),
    "nozzle_thrust_coefficient": Quantity("nozzle thrust coefficient", "KTN", "1", 5),
    "zero_thrust_advance_ratio": Quantity("advance ratio at zero thrust", "J_0"),
    "thrust_coefficient_correction": Quantity("KT, ship minus model", "dKT", "1", 6),
    "torque_coefficient_correction": Quantity("KQ, ship minus model", "dKQ", "1", 6),
    "beta": Quantity("hydrodynamic pitch angle", "beta", "rad"),
    "ct": Quantity("four-quadrant thrust coefficient", "CT", "1", 4),
    "cq": Quantity("four-quadrant torque coefficient", "CQ", "1", 5),
    "diameter": Quantity("propeller diameter", "D", "m"),
    "pitch_ratio": Quantity("pitch ratio", "P/D"),
    "least_area_ratio": Quantity("least blade area ratio against cavitation", "AE/A0"),
    "shaft_speed": Quantity("shaft speed", "n", "1/s"),
    "thrust": Quantity("thrust", "T", "N"),
    "torque": Quantity("torque", "Q", "N m"),
    "power": Quantity("delivered power", "P_D", "W"),
    "effective_power": Quantity("effective power, without overload", "P_E", "W"),
    "ship_speed": Quantity("ship's speed", "V_S", "m/s"),
    "wake_fraction_torque": Quantity("wake fraction by torque identity", "w_Q"),
    "open_water_efficiency": Quantity("open-water efficiency", "eta_0"),
    "relative_rotative_efficiency": Quantity("relative rotative efficiency", "eta_R"),
    "friction_deduction": Quantity("friction deduction", "F_D", "N"),
    "tow_force": Quantity("tow force to apply", "F", "N"),
    "form_factor": Quantity("form factor", "1+k"),
    "model_scale": Quantity("scale of the model behind the factors", "lambda"),
    "xi_p": Quantity("load variation of the propulsive efficiency", "xi_P"),
    "xi_n": Quantity("load variation of the shaft speed", "xi_n"),
    "overload": Quantity("overload factor", "K1"),
    "attainable_speed": Quantity("attainable speed at the engine's power", "V_P", "m/s"),
    "attainable_speed_by_thrust": Quantity("attainable speed by thrust", "V_T", "m/s"),
    "light_running_margin": Quantity("light-running margin", "LRM"),
    "available_thrust": Quantity("thrust available", "T_avail", "N"),
    "required_thrust": Quantity("thrust required", "T_req", "N"),
    "best_wake_fraction": Quantity("wake, better estimate", "w"),
    "series_wake_fraction": Quantity("wake by the series' KT", "w_T"),
    "apparent_wake": Quantity("wake found under the axioms", "w"),
    "apparent_wake_series": Quantity("wake found under the series law", "w series"),
    "swing": Quantity("swing of the shaft speed", "dn/n"),
    "period": Quantity("period of the swing", "period", "s"),
    "travel": Quantity("travel under the carriage", "travel", "m"),
    "expected_wake_scatter": Quantity("expected scatter of the wake", "std w", "1", 4),
    "expected_deduction_scatter": Quantity(
        "expected scatter of the thrust deduction", "std t", "1", 4
    ),
    "trial_speed": Quantity("speed on the trial draught", "V", "m/s", 3),
    "contract_speed": Quantity("speed on the contract draught", "V", "m/s", 3),
    "speed_margin": Quantity("margin to the guaranteed speed", "dV", "m/s", 3),
    "guaranteed_speed": Quantity("guaranteed speed", "V guar.", "m/s"),
    "probability_met": Quantity("probability that the contract is met", "p"),
    "probability_rejection": Quantity("probability of a rejectable shortfall", "p"),
    "penalty": Quantity("penalty, in the contract's currency", ""),
    "power_factor": Quantity("power on trial over the tank's", "C_P"),
    "trial_light_running_margin": Quantity("light running on the trial draught", "LRM"),
    "supplied_power_condition": Quantity("condition of the supplied-power law", "cond"),
    "required_power_condition": Quantity("condition of the required-power law", "cond"),
    "heading": Quantity("heading", "heading", "rad", 0),
    "ground_speed": Quantity("speed over ground", "SOG", "m/s"),
    "current": Quantity("current along the first run", "current", "m/s", 2),
    "true_wind_speed": Quantity("true wind at the reference height", "true wind", "m/s", 1),
    "true_wind_direction": Quantity("direction of the true wind", "from", "rad", 0),
    "wind_speed": Quantity("relative wind at the reference height", "rel. wind", "m/s", 1),
    "wind_angle": Quantity("angle of the relative wind", "off bow", "rad", 0),
    "wind_resistance": Quantity("added resistance by wind", "R_AA", "N", 1),
    "wave_resistance": Quantity("added resistance by waves", "R_AW", "N", 1),
    "water_resistance": Quantity("added resistance by temperature and density", "R_AS", "N", 1),
    **{
        f"{name}_correction": Quantity(f"correction for {name}", name, "W", 0)
        for name in ("wind", "waves", "water", "depth", "displacement")
    },
    "speed_correction": Quantity("speed lost in shallow water", "dV", "m/s", 2),
    "corrected_speed": Quantity("speed through deep water", "V_id", "m/s"),
    "corrected_power": Quantity("power in ideal conditions", "P_id", "W"),
    "corrected_shaft_speed": Quantity("shaft speed in ideal conditions", "n_id", "1/s"),
    "tank_trial_power": Quantity("tank's power on the trial draught", "P tank, trial", "W"),
    "tank_contract_power": Quantity(
        "tank's power on the contract draught", "P tank, contract", "W"
    ),
    "trial_power": Quantity("ship's power on the trial draught", "P trial", "W"),
    "contract_power": Quantity("ship's power on the contract draught", "P contract", "W"),
    "influence": Quantity("change of the speed without it", "leans", "m/s", 3),
    "half_width": Quantity("share of the 95 % interval", "95 %", "m/s", 3),
    "from_runs": Quantity("share that the runs determine", "from runs", "1", 2),
    "wake_fraction_ahead": Quantity("wake fraction ahead", "w"),
    "wake_fraction_astern": Quantity("wake fraction astern", "w"),
    "frictional_wake": Quantity("frictional wake, ahead less astern", "w_F"),
    "admiralty_coefficient": Quantity("admiralty coefficient", "C", "m2 kn3/PS"),
    "roughness_allowance": Quantity("roughness allowance, of the total", "dR/R"),
    "friction_allowance": Quantity("roughness allowance, of the friction", "dR/R_F"),
    "thrust_allowance": Quantity("roughness allowance by thrust", "dT/T"),
    "sand_roughness": Quantity("equivalent sand roughness", "k_s", "m"),
    "wake_difference": Quantity("wake fraction, difference", "dw"),
    "bias": Quantity("bias against the mean of the instruments", "bias"),
    "scatter": Quantity("scatter of the instrument", "scatter"),
    "line": Quantity("row", "", "1", 0),
    "time": Quantity("time", "time", "s"),
    "acceleration": Quantity("acceleration", "a", "m/s2"),
    "smoothed_acceleration": Quantity("smoothed acceleration", "a", "m/s2"),
    "thrust_residual": Quantity("relative residual of the thrust", "dT/T"),
    "torque_residual": Quantity("relative residual of the torque", "dQ/Q"),
    "force_residual": Quantity("residual of the momentum balance", "dF", "N"),
    **{
        name: Quantity(name.replace("_", " "), "")
        for name in (
            "term",
            "run",
            "pump_law",
            "wake_law",
            "deduction_law",
            "check",
            "verdict",
            "unit",
            "runs",
            "status",
            "reason",
            "condition",
            "correction",
            "method",
            "parameter",
            "shaft",
            "direction",
            "reading",
            "quantity",
            "effect",
            "where",
        )
    },
    **{name: Quantity(name, name, "1", 4) for name in ("value", "uncertainty", "limit")},
}

SUFFIXES = {
    "_std": "standard uncertainty",
    "_low": "lower end of the 95 % interval",
    "_high": "upper end of the 95 % interval",
}


_ROUTES = {
    "rational": ("rational", "rat."),
    "traditional": ("traditional", "trad."),
    "kornev": ("Kornev's", "Korn."),
    "ship": ("ship's", "ship"),
    "model": ("model's", "model"),
    "mean": ("mean", "mean"),
}


@cache
def describe(name: str) -> Quantity:
    """The glossary entry of a name, which may start with a route or end in a suffix."""
    if name in QUANTITIES:
        return QUANTITIES[name]
    route, _, rest = name.partition("_")
    stem, _, suffix = name.rpartition("_")
    if suffix == "difference" or f"_{suffix}" in SUFFIXES:
        base, meaning = describe(stem), SUFFIXES.get(f"_{suffix}", suffix)
        symbol = f"d{base.symbol}" if suffix == "difference" else f"{base.symbol} {suffix}".strip()
        return base._replace(long_name=f"{base.long_name}, {meaning}", symbol=symbol)
    (label, mark), base = _ROUTES[route], describe(rest)
    return base._replace(long_name=f"{label} {base.long_name}", symbol=f"{base.symbol} {mark}")


_EVERY_SCALE = {"1": ("", 1.0), "rad": ("deg", math.pi / 180), "N m": ("Nm", 1.0)}
_SHIP_SCALE = {
    "m/s": ("kn", KNOT),
    "N": ("kN", 1e3),
    "N m": ("kNm", 1e3),
    "W": ("kW", 1e3),
    "1/s": ("rpm", 1 / 60),
    "N s/m": ("kN s/m", 1e3),
    "N s2/m2": ("kN s2/m2", 1e3),
}


def shown_unit(unit: str, ship_scale: bool) -> tuple[str, float]:
    """The unit to show, and its size in SI."""
    return (_EVERY_SCALE | (_SHIP_SCALE if ship_scale else {})).get(unit, (unit, 1.0))
