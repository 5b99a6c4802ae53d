import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trials import InputError
from trials.io.inputs import Inputs
from trials.units import to_si

CLEAN = "time [s],rpm,thrust [kN]\n0,120.5,1.25\n0.5,121.5,1.5\n1,122.5,1.75\n"


def read(folder, content, config=None):
    path = folder / "run.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return Inputs(path, config or {}).table()


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "code page and titles": ("Prüfstand 3\n\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "units row": CLEAN.replace("time [s],rpm,thrust [kN]", "t,n,T\ns,1/min,kN"),
    "units twice": CLEAN.replace("\n0,", "\ns,-,kN\n0,"),
    "German": CLEAN.replace("time [s],rpm,thrust [kN]", "Zeit (s),Drehzahl (U/min),Schub_kN"),
    "comments": CLEAN.replace("\n0.5", "\n# gauge checked\n\n0.5"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(tmp_path, form):
    table = read(tmp_path, FORMS[form])
    assert table.numbers("time") == pytest.approx([0, 0.5, 1])
    assert table.numbers("shaft_speed") == pytest.approx(np.array([120.5, 121.5, 122.5]) / 60)
    assert table.numbers("thrust") == pytest.approx([1250, 1500, 1750])


def test_a_file_without_header_takes_its_names_from_the_config(tmp_path):
    config = {"file": {"columns": ["time [s]", "thrust [kp]"]}}
    table = read(tmp_path, " Tank 2\n .5  1.0\n 1.0  2.0\n", config)
    assert table.numbers("thrust") == pytest.approx([9.80665, 19.6133])


def test_a_column_map_applies_sign_gain_and_offset(tmp_path):
    entry = {"name": "ch1", "unit": "kN", "gain": 2, "offset": 1, "sign": -1}
    table = read(tmp_path, "ch1,ch2\n-1,0\n-2,0\n", {"columns": {"thrust": entry}})
    assert table.numbers("thrust") == pytest.approx([3000, 5000])


def test_clock_times_run_across_midnight(tmp_path):
    table = read(tmp_path, "time,rpm\n23:59:59,1\n00:00:01,2\n")
    assert table.numbers("time") == pytest.approx([0, 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (CLEAN.replace(",1.5\n", ",broken\n"), r"line 3, column 'thrust \[kN\]'"),
        (CLEAN.replace("[kN]", "[kn/s]"), "not a unit of force"),
        (CLEAN.replace("\n0,", "\ns,-,N\n0,"), "'kN or N' is not a unit"),
        (CLEAN.replace(" [kN]", ""), "no unit"),
        (CLEAN.replace("thrust", "push"), "no column with values of thrust"),
        (CLEAN.replace("rpm", "thrust [N]"), "all give thrust"),
        (CLEAN + "2,3,4,5\n", "line 5: 4 cells"),
        (b"PK\x03\x04\x00\x00" + bytes(range(256)), "not a text file"),
    ],
)
def test_a_fault_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content).numbers("thrust")


@settings(max_examples=200)
@given(st.text(alphabet='0123456789.,;\t\n "#-e:', max_size=80), st.booleans())
def test_any_text_gives_a_table_or_our_error(tmp_path_factory, body, with_header):
    text = CLEAN.splitlines(keepends=True)[0] * with_header + body
    with contextlib.suppress(InputError):
        table = read(tmp_path_factory.getbasetemp(), text)
        assert len(table.numbers("thrust")) == len(table.numbers("time")) == len(table.lines)


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("10 kn", "speed", 5.144444),
        ("10 kN", "force", 1e4),
        ("1 tf", "force", 9806.65),
        ("1 PS", "power", 735.49875),
        ("1 hp", "power", 745.69987),
        ("120 rpm", "frequency", 2),
        ("1,34 m/s", "speed", 1.34),
        ("15 °C", "temperature", 288.15),
    ],
)
def test_units(text, dimension, si):
    assert to_si(text, dimension) == pytest.approx(si)
