"""Charts that a second process draws are those that the first would have."""

import os
from functools import partial

import pytest

from atlas_support import which_process
from windetl.rendering.charts import second_core


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(second_core, "cores", lambda at_most: 2)


@pytest.mark.parametrize(("fails", "text"), [(False, "second and last"), (True, "first and last")])
def test_each_chart_lands_in_its_place_also_when_the_second_process_dies(tmp_path, fails, text):
    chart = partial(which_process, tmp_path / "signal", os.getpid(), fails)

    def block():
        page = f"{second_core.draw(chart)} and {second_core.draw(partial(str, 'last'))}"
        chart()
        return page

    assert second_core.shared(block) == text
    assert second_core.draw(partial(str, "at once")) == "at once"


def test_an_error_in_a_chart_is_raised():
    with pytest.raises(ValueError, match="no number"):
        second_core.shared(lambda: second_core.draw(partial(float, "no number")))
