"""The project file, its schedules, and the text for the system's schedulers."""

import re
import shlex
import sys
from datetime import UTC, datetime

import pytest

from windetl import WindetlError
from windetl.operation import read_project
from windetl.operation.scheduler import next_pass

pytestmark = pytest.mark.fast

LOAD = '[[load]]\nkind = "scada"\nfiles = "in"\nsite = "a"\n'
REPORT = '[[report]]\nkind = "validation"\nsite = "a"\n'


@pytest.fixture
def file(tmp_path):
    return tmp_path / "farm.toml"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[load", "is not valid TOML"),
        ('timezon = "UTC"', "there is no key 'timezon'. Did you mean timezone?"),
        ('timezone = "Paris"', "timezone must be a zone such as Europe/Paris"),
        ("check_minutes = 0", "check_minutes must be from 1 to 60"),
        ('custom = "nowhere"', "a custom folder must hold"),
        ('[load]\nkind = "scada"', "load must be written as [[load]]"),
        ('[[load]]\nkind = "scada"\nsite = "a"', "[[load]] 1: needs the key files"),
        ('[[load]]\nkind = "scada"\nfiles = "in"', "[[load]] 1: the key site needs a name"),
        (LOAD.replace("scada", "skada"), "[[load]] 1: kind: There is no kind of load 'skada'"),
        (LOAD + LOAD + "rated_kwh = 1", "[[load]] 2: there is no key 'rated_kwh'. Did you mean rated_kw?"),
        (LOAD + 'rated_kw = "big"', "rated_kw must be a number, not 'big'"),
        (LOAD + "lat = 91", "lat must be from -90 to 90"),
        (LOAD + 'stamp = "late"', "stamp must be one of start, middle, end, instant"),
        (LOAD + "bbox = [1, 2]", "bbox must be a list of 4"),
        (LOAD + 'ignore_offsets = "no"', "ignore_offsets must be true or false"),
        ("[site.a]\nhub_hieght_m = 1", "[site.a]: There is no setting 'hub_hieght_m'. Did you mean hub_height_m?"),
        ("[site.a]\nmin_coverage = 80", "[site.a]: Setting min_coverage must be a number from"),
        (REPORT, "[[report]] 1: needs the key output"),
        (REPORT + 'output = "a.doc"', "the suffix picks the format"),
        (REPORT + 'output = "{day}.html"', "output: '{day}.html' can hold only {kind}, {site}, {date}"),
        (REPORT + 'output = "a.html"\nschedule = "0 25 * * *"', "schedule must be a cron expression"),
        ((REPORT + 'output = "a.html"\n') * 2, "[[report]] 2: output names the same file as [[report]] 1"),
        ('[[report]]\nkind = "validation"\noutput = "a.html"', "needs the key site"),
    ],
)
def test_a_mistake_is_named_with_its_key(file, text, message):
    file.write_text(text)
    with pytest.raises(WindetlError, match=re.escape(message)) as refusal:
        read_project(file)
    assert str(refusal.value).startswith(f"{file}: ")


def test_options_are_keys_and_paths_start_at_the_file(file):
    file.write_text(
        LOAD + 'rated-kw = 2000\nturbine = 7\nmap = { speed = "WS" }\nbbox = "1,2,3,4"\n'
        '[[report]]\nkind = "validation"\nsite = "a/b"\noutput = "out/{site}/{date:%Y-%m}.pdf"'
    )
    project = read_project(file)
    [load], [report] = project.loads, project.jobs
    assert load.request.options.given() == {
        "rated_kw": 2000,
        "turbine": "7",
        "map": ("speed=WS",),
        "bbox": (1, 2, 3, 4),
    }
    assert load.patterns == (str(file.parent / "in"),)
    assert report.path(report.outputs[0], datetime(2021, 3, 4)) == file.parent / "out" / "a_b" / "2021-03.pdf"
    assert project.index == file.parent / "out" / "index.html"


def test_init_writes_a_project_whose_commented_keys_are_valid(cli, file):
    cli.ok("init", file)
    assert [entry.request.kind for entry in read_project(file).loads] == ["scada", "reanalysis"]
    assert "exists already" in cli.refused("init", file)
    (file.parent / "custom" / "templates").mkdir(parents=True)
    file.write_text(re.sub(r"^# (\w+ = |\[\[)", r"\1", file.read_text(), flags=re.MULTILINE))
    assert [job.kind for job in read_project(file).jobs] == ["validation", None]


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ("2021-03-27 00:00", "2021-03-27 01:00"),
        ("2021-03-27 01:00", "2021-03-27 01:30"),
        # 02:30 does not exist on this day in Paris, and comes twice on the next.
        ("2021-03-28 00:45", "2021-03-28 01:00"),
        ("2021-10-31 00:00", "2021-10-31 00:30"),
        ("2021-10-31 01:10", "2021-10-31 02:10"),
    ],
)
def test_the_scheduler_wakes_for_the_next_check_or_report(file, last, expected):
    file.write_text(
        f'timezone = "Europe/Paris"\ncheck_minutes = 60\n{REPORT}output = "a.html"\nschedule = "30 2 * * *"'
    )
    last, expected = (datetime.fromisoformat(text).replace(tzinfo=UTC) for text in (last, expected))
    assert next_pass(read_project(file), last) == expected


def test_printed_entries_quote_their_paths(cli, tmp_path):
    file = tmp_path / "Jo's 100% farm.toml"
    file.write_text("check_minutes = 15")
    line = cli.ok("schedule", file, "--print", "cron").out.splitlines()[-1]
    assert not re.search(r"(?<!\\)%", line)
    assert shlex.split(line.replace(r"\%", "%"))[:12] == [
        *("*/15", "*", "*", "*", "*", sys.executable),
        *("-m", "windetl", "--db", str(cli.db), "run", str(file)),
    ]
    unit = cli.ok("schedule", file, "--print", "systemd").out
    assert f'"run" "{tmp_path}/Jo\'s 100%% farm.toml"\n' in unit
    assert "OnCalendar=*:0/15" in unit
    assert f"run \"{tmp_path}/Jo''s 100% farm.toml\" --log " in cli.ok("schedule", file, "--print", "windows").out
