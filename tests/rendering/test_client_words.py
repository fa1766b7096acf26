"""What a client sees: proper names, a colour for each model, and findings that lead with their conclusion."""

import re

import pytest
from markupsafe import Markup

from windetl.database.catalogue import catalogue
from windetl.database.settings import all_settings
from windetl.rendering.charts.palette import palette
from windetl.rendering.filters import with_lead
from windetl.rendering.names import proper_names, proper_names_in_html

pytestmark = pytest.mark.fast


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("era5 100 m beats merra2.", "ERA5 100 m beats MERRA-2."),
        ("(era5-land), era5-monthly and era5's", "(ERA5-Land), ERA5-monthly and ERA5's"),
        ("merra2 MERRA-2_NE 50 m", "MERRA-2 NE 50 m"),
        ("era5.csv, era5-daily.csv, my_era5, lhb/era5/site/100m, era5b, 'era5' and camera5", None),
    ],
)
def test_a_dataset_gets_its_proper_name_and_a_file_keeps_its_own(text, shown):
    assert proper_names(text) == (shown or text)


def test_links_commands_and_sql_keep_the_name_that_must_be_typed():
    kept = '<a href="era5">{}</a><code>--dataset era5</code><pre>-- era5\n</pre><samp>era5 2020.csv</samp>'
    assert proper_names_in_html(kept.format("era5")) == kept.format("ERA5")


def test_a_model_has_one_colour_whatever_else_a_chart_shows():
    datasets = ["era5", "mine", "merra2"]
    one = palette(["merra2 850 hPa", "Farm", "merra2 10 m", "mine 80 m", "merra2 50 m", "era5 100 m"], datasets)
    other = palette(["era5 100 m", "merra2 50 m", "mine 80 m"], datasets)
    assert other.items() <= one.items()
    assert len(set(one.values())) == len(one)
    assert palette(["merra2 alone"], ["merra2"]) == {"merra2 alone": other["merra2 50 m"]}


def test_the_first_sentence_of_a_finding_is_bold_and_stays_text():
    lead = with_lead("<T1> lost 1.5% of it. It stood.")
    assert lead == Markup("<strong>&lt;T1&gt; lost 1.5% of it.</strong> It stood.")


def test_no_message_of_a_check_names_a_command_or_a_setting():
    keys = "|".join(key for key in all_settings() if "_" in key)
    for check in catalogue().checks:
        sql = re.sub(r"(?m)^\s*--.*", "", check.text)
        prose = [text for text in re.findall(r"'((?:[^']|'')*)'", sql) if " " in text]
        bare = [re.sub(r"`[^`]*(`|$)", "", text) for text in prose if not text.startswith("`")]
        assert [text for text in bare if re.search(rf"\b({keys})\b| --[a-z]|windetl ", text)] == [], check.code
