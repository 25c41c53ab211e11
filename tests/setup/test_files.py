import re

import pytest

import rig
from rig.setup.understood import understand
from tests.bench import PART, TYPED_BENCH


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "file.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return save


def test_only_the_needed_keys_make_a_part(saved):
    recipe = rig.load_recipe(
        saved('id="a"\nkind="wire-race"\n[resistance]\ntarget="2 Nm"\n[adjustment]\nmethod="shims"')
    )
    assert (recipe.resistance.lower, recipe.resistance.upper) == (1.8, 2.2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_part_reads_the_same_however_it_was_saved(saved, encoding):
    plain = understand(saved(PART))[1]
    other = (
        PART.replace("10 Nm", " 10,0 N·m").replace("0.04 mm", "40 µm").replace("\n", "  \r\n\r\n")
    )
    other = (
        other.replace("[runout]", "[Runout]").replace("kind", "KIND").replace('"shims"', '"Shims"')
    )
    assert (
        understand(saved(other.replace('"M8"', '"m 8"').replace('"8.8"', "8.8"), encoding))[1]
        == plain
    )


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (
            PART,
            "target",
            "targt",
            "line 5: resistance.targt: is not a known key. Did you mean 'target'?",
        ),
        (
            PART,
            "screws",
            "scrwes",
            "line 10: adjustment.scrwes: is not a known key. Did you mean 'screws'?",
        ),
        (
            PART,
            "[runout]",
            "[run_out]",
            "line 14: run_out: is not a known key. Did you mean 'runout'?",
        ),
        (
            PART,
            '"10 Nm"',
            "10",
            'line 5: resistance.target: 10 has no unit. Write it like "10 Nm".',
        ),
        (PART, '"10 Nm"', '"10 mm"', "line 5: resistance.target: 'mm' measures a length"),
        (PART, '"10 Nm"', '"-1 Nm"', "line 5: resistance.target: must be more than zero"),
        (PART, '"10 Nm"', "10 Nm", "line 5"),
        (PART, '"shims"', '"shim"', "Did you mean 'shims'?"),
        (PART, '"wire-race"', '"wirerase"', "line 2: kind: 'wirerase' is not known"),
        (PART, '"P-400"', "400", "line 1: id: must be text"),
        (PART, '"8.8"', '"10.9"', "no torque for M8 10.9"),
        (PART, 'start = "0.3 mm"', 'pitch = "1 mm"', "adjustment.pitch: is not a known key"),
        (
            TYPED_BENCH,
            "lever",
            "levr",
            "line 4: resistance.levr: is not a setting of a manual instrument. Did you mean",
        ),
        (TYPED_BENCH, "[axial]", "[axail]", "Did you mean 'axial'?"),
        (TYPED_BENCH, 'unit = "N"', "", "line 1: resistance.unit: is missing"),
        (TYPED_BENCH, '"manual"\nunit', '"mark1O"\nunit', "line 2: resistance.driver"),
        (TYPED_BENCH, '"manual"\nunit', '"mark10"\nunit', "resistance.port"),
        (
            TYPED_BENCH,
            'radial]\ndriver = "manual"',
            'radial]\ndriver = "mark10"\nport = "COM3"',
            "does not measure in mm",
        ),
        (TYPED_BENCH, "[axial]", '[axial]\nlever = "1 m"', "belongs under [resistance]"),
        (TYPED_BENCH, "[axial]", '[axial]\naccuracy = "1 N"', "must be in the gauge's unit"),
        (TYPED_BENCH, "[axial]", '[axial]\ncalibration_due = "03/04/2026"', "year first"),
    ],
)
def test_a_wrong_file_names_the_place_and_the_cure(saved, text, old, new, message):
    with pytest.raises(rig.InputError, match=re.escape(message)) as refusal:
        understand(saved(text.replace(old, new)))
    assert "file.toml" in str(refusal.value)


def test_two_dials_on_one_port_need_a_channel_each(saved):
    dial = 'driver = "mitutoyo"\nport = "COM3"\nunit = "mm"\n'
    with pytest.raises(rig.InputError, match=r"axial\.channel"):
        understand(saved(f"[radial]\n{dial}[axial]\n{dial}"))
    assert len(understand(saved(f"[radial]\n{dial}[axial]\n{dial}channel = 2"))[0].gauges) == 2


@pytest.mark.parametrize(
    "text",
    ["", "\0\1\2\0\0\0\0", PART + "#\0", "a = " + "[" * 5000, "#" * 200_000, "a = " + "9" * 5000],
)
def test_what_is_no_part_file_is_refused(saved, text):
    with pytest.raises(rig.InputError, match=r"file\.toml"):
        understand(saved(text))


def test_utf8_with_a_stray_byte_is_not_read_as_windows_text(saved):
    path = saved('description = "Größe"\n' + PART)
    path.write_bytes(path.read_bytes() + b"# 40 \xb5m\n")
    with pytest.raises(rig.InputError, match="Save it as UTF-8"):
        understand(path)


@pytest.mark.parametrize(("name", "encoding"), [("Подшипник", "cp1251"), ("荷重測定値", "cp932")])
def test_another_code_page_is_not_read_as_windows_text(saved, name, encoding):
    with pytest.raises(rig.InputError, match="Save it as UTF-8"):
        understand(saved(f'description = "{name}"\n{PART}', encoding))


@pytest.mark.parametrize("word", ["ÄÖÜ", "ÑÁÉ ¿ñ?", "Ø 400 – ±5 µm"])
def test_a_short_part_file_with_accents_in_windows_1252_opens(tmp_path, word):
    file = tmp_path / "part.toml"
    file.write_bytes(f'description = "{word}"\n{PART}'.encode("cp1252"))
    assert rig.load_recipe(file).description == word


@pytest.mark.parametrize("path", [r"C:\temp\new.csv", r"C:\Users\orders.csv"])
def test_a_windows_path_in_double_quotes_gets_advice(saved, path):
    with pytest.raises(rig.InputError, match="single quotes"):
        understand(saved(f'orders = "{path}"\n{TYPED_BENCH}'))


def test_a_family_file_with_too_long_a_name_is_only_missing(saved):
    with pytest.raises(rig.InputError, match="there is no file"):
        understand(saved(f'based_on = "{"x" * 300}"\n{PART}'))
