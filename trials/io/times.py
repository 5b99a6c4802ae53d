"""Dates and clock times as people and loggers write them."""

import re
import warnings

import numpy as np
import pandas as pd

from trials.arrays import Array
from trials.io.cells import MISSING, BadCell
from trials.table import Moments
from trials.units import DAY

_CLOCK = re.compile(
    r"^(?:(?P<days>\d{1,5}) ?(?:DAYS?|D),? )?(?P<a>\d{1,4}):(?P<b>[0-5]\d)(?::(?P<c>[0-5]\d))?"
    r"(?:[.:](?P<fraction>\d+))?(?: ?(?P<half>[AP])\.?M\.?| UHR)?"
    r"(?P<zone> ?(?:Z|UTC|GMT)| ?(?P<sign>[+-])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?$",
    re.ASCII,
)
_ZONE = r"\d:\d\d.*(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$|T\d{6}(?:Z|[+-]\d{4})$"
_DATE = re.compile(r"\d:\d\d|^\d{8}T\d{4}|^\d{4}-\d\d-\d\d$|^\d\d?[./]\d\d?[./]\d{4}$")
_EPOCH = pd.Timestamp(0, tz="UTC")


def is_clock(column: pd.Series) -> bool:
    """Whether a column holds dates or clock times rather than plain numbers."""
    if column.dtype.kind in "iufmM":
        return column.dtype.kind in "mM"
    return any(_DATE.search(str(cell).strip()) for cell in column.head(1000).dropna().head(5))


def to_moments(column: pd.Series, dates: pd.Series | None = None) -> Moments:
    """`dates` is a column that holds the day, where the other has only the clock."""
    if column.dtype.kind == "m":
        return Moments(np.asarray(column.dt.total_seconds(), dtype=float), "seconds")
    if column.dtype.kind == "M":
        return Moments(_since_epoch(column), "utc" if column.dt.tz else "local")
    cells = _text(column)
    if _CLOCK.match(next(iter(cells.dropna()), "")):
        seconds = _clock_seconds(cells)
        _refuse_unread(column, np.isnan(seconds) & cells.notna().to_numpy())
        if dates is None:
            return Moments(_across_midnight(seconds), "clock")
        return Moments(to_moments(dates.ffill()).seconds + seconds, "local")
    zoned = cells.str.contains(_ZONE)
    if zoned.any() and not zoned[cells.notna()].all():
        odd = (zoned != (zoned[cells.notna()].mean() > 0.5)).fillna(False) & cells.notna()
        raise BadCell(
            int(np.flatnonzero(odd)[0]),
            "some times have a zone and others none. Give the zone for all of them, or for none",
        )
    moments = _dates(cells)
    _refuse_unread(column, (moments.isna() & cells.notna()).to_numpy())
    return Moments(_since_epoch(moments), "utc" if zoned.any() else "local")


def _text(column: pd.Series) -> pd.Series:
    cells = column.astype("string").str.strip().str.upper()
    cells = cells.mask(cells.isin([marker.upper() for marker in MISSING]))
    return cells.str.replace(r"(:\d\d),(\d)", r"\1.\2", regex=True)


def _since_epoch(moments: pd.Series) -> Array:
    utc = moments if moments.dt.tz else moments.dt.tz_localize("UTC")
    return np.asarray((utc - _EPOCH).dt.total_seconds(), dtype=float)


def _refuse_unread(column: pd.Series, unread: np.ndarray) -> None:
    if unread.any():
        row = int(unread.argmax())
        raise BadCell(
            row, f"'{column.iloc[row]}' is not a time. Write seconds, or 2024-05-17 12:50:00"
        )


def _clock_seconds(cells: pd.Series) -> Array:
    parts = cells.str.extract(_CLOCK)

    def number(name: str) -> Array:
        return np.asarray(pd.to_numeric(parts[name]).to_numpy(dtype=float, na_value=np.nan))

    a, b, c = number("a"), number("b"), number("c")
    fraction = pd.to_numeric("0." + parts["fraction"].fillna("0")).to_numpy(dtype=float)
    a = np.where(parts["half"].notna(), a % 12 + 12 * parts["half"].isin(["P"]), a)
    if np.isnan(c).all() and parts["fraction"].notna().any():  # a stopwatch's 01:30.5
        return np.asarray(60 * a + b + fraction)
    zone = np.nan_to_num(3600 * number("zone_h")) + np.nan_to_num(60 * number("zone_m"))
    zone = np.where(parts["sign"].isin(["-"]), -zone, zone)
    seconds = 3600 * a + 60 * b + np.nan_to_num(c) + fraction - zone
    return np.asarray(seconds + DAY * np.nan_to_num(number("days")))


def _across_midnight(seconds: Array) -> Array:
    """Rows in order pass midnight where they jump; rows in disorder, within the longest pause."""
    known = np.isfinite(seconds)
    clock = seconds[known]
    if len(clock) < 2 or clock.max() > DAY:
        return seconds
    unwrapped = np.unwrap(clock, period=DAY)
    signs = np.sign(np.diff(unwrapped))
    if abs(signs.sum()) < 0.9 * np.count_nonzero(signs):
        ordered = np.sort(clock)
        start = ordered[np.diff(ordered, prepend=ordered[-1] - DAY).argmax()]
        unwrapped = clock + DAY * (clock < start)
    seconds = seconds.copy()
    seconds[known] = unwrapped - DAY * (unwrapped.min() // DAY)
    return seconds


def _dates(cells: pd.Series) -> pd.Series:
    from pandas.tseries.api import guess_datetime_format

    iso = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    if iso.count() >= cells.count() / 2:
        return iso
    cells = cells.str.replace(r"(\d{4}),? +", r"\1 ", regex=True)
    first, readings = str(cells.dropna().iloc[0]), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on the order of day and month
        for day_first in (True,) if re.match(r"\d\d?\.\d\d?\.", first) else (True, False):
            for form in (guess_datetime_format(first, day_first) or "mixed", "mixed"):
                reading = pd.to_datetime(
                    cells, format=form, dayfirst=day_first, errors="coerce", utc=True
                )
                if reading.count() == cells.count():
                    break
            readings.append(reading)
    # A record is continuous, so where day and month could be swapped the shorter one is true.
    return min(readings, key=lambda r: (-r.count(), (r.max() - r.min()) if r.count() else 0))
