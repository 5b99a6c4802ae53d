"""What each analysis shows on one screen."""

from typing import NamedTuple


class Layout(NamedTuple):
    details: str = ""  # results left to --json and --out
    tables: tuple[tuple[str, str], ...] = ()  # name, and its columns or "" for all


LAYOUTS = {
    "analyze": Layout(
        "advance_ratio power_coefficient wake_parameter thrust_deduction_parameter r0 r1 r2"
    ),
    "propeller open-water": Layout(tables=(("open_water", ""),)),
    "propeller scale": Layout(tables=(("open_water", ""),)),
}
