import pytest

from rig.demo.activity import Activity, activity_of
from rig.procedure.view import Dials, Prompt


@pytest.mark.parametrize("name", ["screw", "pull", "zero", "review", "stop"])
def test_the_name_of_a_shops_own_step_is_no_word_of_the_procedure(name):
    assert activity_of(Prompt(f"own.{name}", "")) is Activity.TAKE_OWN_VALUE
    assert activity_of(Prompt(f"own.{name}.review", "")) is Activity.REVIEW_OWN_VALUE


@pytest.mark.parametrize(
    ("key", "at_dials"),
    [("mount.turn", Activity.TURN_UNDER_DIALS), ("runout.which", Activity.SHOW_RADIAL_DIAL)],
)
def test_some_words_move_the_bearing_only_where_dials_are_shown(key, at_dials):
    assert activity_of(Prompt(key, "")) is Activity.OTHER
    assert activity_of(Prompt(key, "", picture=Dials(()))) is at_dials
