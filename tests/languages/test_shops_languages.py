"""A shop adds a language with a `.po` file."""

import subprocess
from datetime import datetime

import pytest

from rig.setup.languages import Languages
from rig_text import figure, moment, phrase, plural, sentences, translations
from tests.bench import rig

HEADER = r"""msgid ""
msgstr ""
"Language: pl\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

"""  # noqa: E501


def polish(folder, entries, encoding="utf-8"):
    (folder / "pl.po").write_text(HEADER + entries, encoding)
    return Languages(folder).get("pl")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_missing_entry_stays_english(tmp_path, encoding):
    say = polish(
        tmp_path, 'msgid "Cancel"\nmsgstr "Zakończ"\n\nmsgid "Menu"\nmsgstr ""\n', encoding
    )
    assert say(sentences(phrase("Cancel"), phrase("Menu"), phrase("Quit"))) == "Zakończ Menu Quit"


def test_plurals_follow_the_language(tmp_path):
    forms = "".join(
        f'msgstr[{n}] "{{count}} {word}"\n' for n, word in enumerate(("śruba", "śruby", "śrub"))
    )
    say = polish(tmp_path, 'msgid "{count} screw"\nmsgid_plural "{count} screws"\n' + forms)
    said = [say(plural("{count} screw", "{count} screws", n)) for n in (1, 3, 12, 22)]
    assert said == ["1 śruba", "3 śruby", "12 śrub", "22 śruby"]


@pytest.mark.parametrize("wrong", ["Załóż", "Załóż {size} {other}", "Załóż {size.real}"])
def test_a_translation_cannot_hide_a_number(tmp_path, wrong):
    say = polish(tmp_path, f'msgid "Fit {{size}}"\nmsgstr "{wrong}"\n')
    assert say(phrase("Fit {size}", size=figure("0.25 mm"))) == "Fit 0,25 mm"
    assert "pl.po, line 6: the " in say.problems[0]


def test_a_file_that_is_no_catalogue_is_named_and_english_is_used(tmp_path):
    say = polish(tmp_path, "Cancel = Zakończ\n")
    assert "pl.po, line 6: this is not the format" in say.warnings[0]
    assert say(phrase("Cancel")) == "Cancel"


@pytest.mark.parametrize("forms", ["nplurals=99999999999999; plural=n", "nplurals=2; plural=n/0"])
def test_a_bad_plural_rule_stops_no_bench(tmp_path, run_command, forms):
    header = f'msgid ""\nmsgstr "Plural-Forms: {forms};\\n"\n\n'
    entry = 'msgid "a"\nmsgid_plural "b"\nmsgstr[0] "c"\n'
    (tmp_path / "pl.po").write_text(header + entry)
    command = run_command("--plain", "--language", "pl")
    done = subprocess.run(command, input="", capture_output=True, encoding="utf-8")
    assert (done.returncode, "Plural-Forms" in done.stdout) == (0, True)


def test_the_former_texts_that_msgmerge_keeps_do_no_harm(tmp_path):
    old = '#, fuzzy\n#~| msgid "Stop"\n#~ msgid "Halt"\n#~ msgstr "Stój"\n\n'
    say = polish(tmp_path, old + 'msgid "Cancel"\nmsgstr "Zakończ"\n')
    assert (say(phrase("Cancel")), say.problems) == ("Zakończ", [])


def test_a_shop_can_reword_our_german(tmp_path):
    (tmp_path / "de.po").write_text('msgid "Quit"\nmsgstr "Schluss"\n', "utf-8")
    say = Languages(tmp_path).get("de_AT.UTF-8")
    assert (say(phrase("Quit")), say(phrase("Menu"))) == ("Schluss", "Menü")


def test_numbers_and_dates_follow_the_language_but_users_text_does_not():
    say = Languages().get("de")
    assert say(figure("1,234.5 N")) == "1.234,5 N"
    assert say(moment(datetime(2026, 3, 4, 5, 6), "%H:%M")) == "04.03.2026 05:06"
    assert say(phrase("lot {lot}", lot="Quit 1.5 {lot}")) == "Charge Quit 1.5 {lot}"
    assert say(translations({"en": "Glue", "de": "Kleben"})) == "Kleben"
    assert say(translations({"en": "Glue", "pl": "Klej"})) == "Glue"


def test_translate_writes_every_text_and_keeps_what_was_translated(tmp_path):
    polish(tmp_path, 'msgid "Cancel"\nmsgstr "Zakończ"\n')
    done = rig("translate", "pl", cwd=tmp_path)
    assert done.stdout.startswith("pl.po: 1 of "), done.stderr
    assert 'msgid "Menu"' in (tmp_path / "pl.po").read_text("utf-8")
    assert Languages(tmp_path).get("pl")(phrase("Cancel")) == "Zakończ"


@pytest.mark.parametrize("code", ["../pl", "zz"])
def test_translate_refuses_what_is_no_language(tmp_path, code):
    done = rig("translate", code, cwd=tmp_path)
    assert done.returncode == 2
    assert "not the code of a language" in done.stderr
    assert not list(tmp_path.iterdir())
