"""Tables as spreadsheets save them, and tables that cannot be trusted."""

import pytest

from precut.engine import Refused
from precut.engine.calibration import calibrate
from precut.engine.calibration.table import read_table

HEADER = "temp,axis,nominal,measured\n"
GOOD = HEADER + "17,z,101.6,101.54\n20,z,101.6,101.52\n26,z,101.6,101.52\n"
GERMAN = (
    "Prüfteile, März;;;\r\n;;;\r\nTemp (°C);Axis;Nominal [mm];Measured [mm]\r\n30,0;Z;25,4;25,3746\r\n;;;\r\n"
)


@pytest.mark.parametrize(
    "table",
    [
        HEADER + "30,z,25.4,25.3746",
        *(GERMAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        "MEASURED\tPart\tAxis\tMeasured by\tNominal\tTemperature\r25.3746\t7\tZ axis\tBob\t25.4\t30\r",
        "sep=;\ntemp;axis;nominal;measured\n30;z;25.400;25.3746;a note\n",
        HEADER + '"30,0", z ,"25,400","25,3746",,\n',
        HEADER + "30 °C,z,25.4 mm,2.53746E+01\n",
        HEADER + "86F,z,1in,0.999\n",
        "temp_f,axis,nominal_in,measured_in\n86,z,1,.999\n",
        "Cut at temp (deg F),axis,Nominal size in inches,Measured at 20 °C\n86,z,1,0.999\n",
        "temp,axis,nominal,measured,unit\n30,z,1,0.999,inch\n",
        HEADER + "°F,,inch,inch\n86,z,1,0.999\n",
        'temp,axis,nominal,measured,note\n# first day\n30,z,25.4,25.3746,"two\nlines"\nSigned Bob\n' + HEADER,
    ],
)
def test_every_form_gives_the_same_reading(write, table):
    [reading] = read_table(write("cuts.csv", table)).readings
    assert reading.axis == "z"
    assert (reading.temp, reading.nominal_mm, reading.measured_mm) == pytest.approx((30, 25.4, 25.3746))


@pytest.mark.parametrize("cells", ["1,200;1,199.95", "1.200;1.199,95", "1 200;1 199,95", "1'200;1'199.95"])
def test_thousands_marks(write, cells):
    [reading] = read_table(write("cuts.csv", f"temp;axis;nominal;measured\n30;x;{cells}\n")).readings
    assert (reading.nominal_mm, reading.measured_mm) == (1200, 1199.95)


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("", 1, "no header"),
        (b"PK\x03\x04\x14\x00", None, "workbook"),
        ("Title\ntemp,axis,size,measured\n", 2, "no column nominal"),
        ("temp,axis,nominal,measured,actual\n", 1, "Both"),
        ("temp (K),axis,nominal,measured\n", 1, "not a unit"),
        (HEADER, 1, "no readings"),
        (HEADER + "20,z,100,100.01\n30,z,100,99.98\n", 2, "too few"),
        (HEADER + "20,z,100,100.01\n" * 3, 2, "two temperatures"),
        (GOOD + "30,5,z,101,6,101,49\n", 5, "decimal commas"),
        (GOOD + "30,z,101.6,\n", 5, "empty"),
        (GOOD + "30,z,101.6,#DIV/0!\n", 5, "not a number"),
        (GOOD + "30,z,101.6,nan\n", 5, "not a number"),
        (GOOD + "30,z,101.6,101.4.9\n", 5, "not a number"),
        (GOOD + "30,q,101.6,101.49\n", 5, "not an axis"),
        (GOOD + '30,z,"1,000","1,000"\n', 5, "decimals or thousands"),
        (GOOD + '30,z,101.6,"101.49\n31,z,101.6,101.48\n', 5, "quotes"),
        (GOOD + "30,z,101.6,-0.11\n", 5, "too far"),
        (GOOD + "30,z,-101.6,101.49\n", 5, "too far"),
        (GOOD + "86,z,101.6,101.49\n", 5, "86 °C"),
        (GOOD + "20,x,10,10.01\n30,dia,20,20.01\n", 6, "both as diameters"),
    ],
)
def test_a_bad_table_is_refused_with_its_line_and_a_remedy(write, table, line, cause):
    path = write("cuts.csv", table)
    with pytest.raises(Refused, match=cause) as refused:
        calibrate(path)
    finding = refused.value.findings[0]
    assert (finding.file, finding.line) == (str(path), line)
    assert finding.remedy
