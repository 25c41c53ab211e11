"""A measuring machine's file gives the right value, or none."""

import pytest

from rig.errors import InputError
from rig.setup.bench import ResultsFile
from rig.tables.lookup import look_up

FEATURES = "plan\tPart\tid\tactual\tnominal\tunit\n"


@pytest.fixture
def step_of(tmp_path):
    def read(text, name="Step", unit="mm", saved_as="utf-8", **keys):
        (file := tmp_path / "cmm.csv").write_bytes(text.encode(saved_as))
        return look_up(ResultsFile(file=str(file), key="Part", **keys), "K-2", name, unit)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Units: inch\nPart,Step\nK-2,0.5\n",
        "All results in inches\nPart,Step\nK-2,0.5\n",
        "Part,Step,Unit\nK-1,3,mm\nK-2,0.5,inch\n",
        "Part,Step,Unit\nK-1,0.4,inch\nK-2,0.5,\n",
        "Part,Bore,Unit,Step,Unit\nK-2,3,mm,0.5,in\n",
        "Part,Step unit,Step,Bore unit,Bore\nK-2,in,0.5,mm,3\n",
        "Part,Step\nNominal,0.5\nUpper,0.1\nLower,-0.1\nUnit,inch\nK-2,0.5\n",
        "Part,Step,Bore\nDrawing,0.5,1\n,inch,mm\nK-2,0.5,1\n",
        "Part,Step\nK-1,3\nUnits: inch\nK-2,0.5\n",
        "Part,Step [mm]\nK-1,3\nPart,Step [in]\nK-2,0.5\n",
        "Units: mm\nPart,Step\nK-1,3\nUnits: in\nStep,Part\n0.5,K-2\n",
        "Units: in\nPart,Step,Bore\nK-1,3,1\nPart,Bore,Step\nK-2,1,0.5\n",
        "Part,Step\nK-2,12.7\nPart,Bore\nK-2,3\n",
        "Part,Step\nK-1,3.1\nK-2,12.7",
        "Part,Step,Bore\nK-2,12.7,3.0\nK-3,1",
        "Part,Step\nK-1,3,1\nK-2,12.7\n",
        "Part,Step,Bore\nK-1,n/a,n/a\nK-2,12.7,3\n",
        "Part,Step,,Step,Unit\nK-1,3,,1,in\nK-2,12.7,,2,in\n",
        "Part,Step\nK-2,3\nK-2,12.7\n",
        "When,Part,Step\n2026-03-02 08:00,K-2,12.7\n2026-03-01 09:00,K-2,3\n",
        "Date,Part,Step\n46367.58,K-2,12.7\n46366.64,K-2,3\n",
        "Date,Part,Step\n46367,K-2,12.7\n46366,K-2,3\n",
        "Part,Unit,Step\nK-0,in,0.4743\nK-1,mm,3.1\nK-2,mm,12.7",
        "Day,Time,Part,Step\n2.3.2026,10:00,K-2,12.7\n2.3.2026,9:00,K-2,3\n",
        "Date,Part,Step\n2026-03-01,K-2,3\n2026-03-01,K-2,12.7\n2026-03-02,K-3,3\n",
        f"{FEATURES}A\tK-2\tStep\t0.5\t0.4\tinch\nA\tK-2\tBore\t3\t3\tmm\nEND\n",
        "Part;Merkmal;Istwert\nK-2;Step;3\nK-2;Step;12,7\nK-2;Bore;4\n",
    ],
)
def test_the_value_is_found(step_of, text):
    assert step_of(text) == pytest.approx(12.7)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Units: thou\nPart,Step\nK-2,500\n", "'thou' is not a known unit"),
        ("Part,Step,Unit\nK-2,500,thou\n", "'thou' is not a known unit"),
        ("Part,Step,Unit\nK-2,5,deg\n", "measures an angle"),
        ("Part,Step [mm],Unit\nK-2,0.5,in\n", "its row gives the unit in"),
        ("Part,Step\nK-2,0.5\nUnits: inch\n", "line 3: gives a unit"),
        ("Part,Step,Bore\nK-1,12.031,8\nK-2,12.0", "half written"),
        ("Part,Step\nK-1,12.031\nK-2,12.04", "half written"),
        ("Part,Step\nK-1,12031\nK-2,120", "half written"),
        ("Part,Step\nK-2,12.0", "half written"),
        ("Part,Step,Bore\nK-1,12.031,8\nK-2,12.0\nK-3,12.031,8\n", "half written"),
        ("Part,Step,Unit\nK-1,12.031,mm\nK-2,12.047,m", "half written"),
        ("Step,Part\n12.031,K-20\n12.047,K-2", "half written"),
        ("Part,Step\nK-2,12.0\nK-2,12,7\n", "line 3: has 3 cells"),
        ("Part,Step\nK-1,3\nSerial,Bore\nK-2,4\n", "no column 'Part'"),
        ("Part,Step\nK-1,3\nPart,Bore\nK-2,4\n", "no value 'Step'"),
        ("Date,Part,Step\n2026-03-02,K-2,1\n2026-03-02,K-2,2\n2026-03-01,K-1,3\n", "latest"),
        ("Date,Part,Step\n03/04/2026,K-2,1\n04/03/2026,K-2,2\n", "latest"),
        ("Date,Part,Step\n2026年3月2日,K-2,1\n2026年3月1日,K-2,2\n", "latest"),
        ("Time,Part,Step\n14:00,K-2,1\n09:00,K-2,2\n", "latest"),
        ("No,Part,Step\n8,K-2,1\n7,K-2,2\n", "latest"),
        (f"{FEATURES}A\tK-1\tStep\t1\t1\tmm\nA\tK-2\tBore\t3\t3\tmm\n", "no Step for K-2"),
        (f"{FEATURES}A\tK-2\tStep\t1\t1\tmm\nA\tK-2\tStep\t3\t3\tmm\n", "different features"),
        (f"{FEATURES}A\tK-2\tSteps\t1\t1\tmm\n", "Did you mean 'Steps'"),
        ("Part,Feature,X\nK-2,Step,1\n", "value_column"),
        ("Part;Step\nK-2;1,250\n", 'Set decimal = "comma"'),
    ],
)
def test_what_is_in_doubt_gives_no_value(step_of, text, said):
    with pytest.raises(InputError, match=said):
        step_of(text)


def test_different_features_are_no_repeats(step_of):
    with pytest.raises(InputError, match="name of its feature"):
        step_of(f"{FEATURES}A\tK-2\tStep\t1\t1\tmm\nA\tK-2\tBore\t3\t3\tmm\n", "actual")


def test_the_bench_file_names_the_column_and_the_encoding(step_of):
    text = "Part,항목,측정 결과\nK-2,Step,12.7\nK-2,합격입니다,3\n"
    with pytest.raises(InputError, match="set encoding in the bench file"):
        step_of(text, saved_as="cp949")
    assert step_of(text, saved_as="cp949", encoding="cp949", value_column="측정 결과") == 12.7


def test_a_unit_that_cannot_be_converted_must_be_the_steps(step_of):
    assert step_of("Part,Step,Unit\nK-2,58,HRC\n", unit="HRC") == 58
    with pytest.raises(InputError, match="in HV, not in HRC"):
        step_of("Part,Step,Unit\nK-2,650,HV\n", unit="HRC")
