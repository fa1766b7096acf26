"""The text that has the system's own scheduler make a project's passes.

Each runs a pass every few minutes. The pass decides what is due in the project's time zone, so the system's zone does
not matter, and a changed schedule needs no new entry.
"""

import re
import shlex
import subprocess
import sys
from typing import Literal

from windetl.operation.project import Project


def recipe(scheduler: Literal["cron", "systemd", "windows"], project: Project) -> str:
    """Return what to give to this scheduler."""
    options = ["--db", str(project.warehouse), *(["--custom", str(project.custom)] if project.custom else [])]
    command = [sys.executable, "-m", "windetl", *options, "run", str(project.path)]
    name = "windetl-" + re.sub(r"[^A-Za-z0-9_-]", "-", project.path.stem)
    return {"cron": _cron, "systemd": _systemd, "windows": _windows}[scheduler](command, name, project)


def _cron(command: list[str], name: str, project: Project) -> str:
    line = f"{shlex.join(command)} >> {shlex.quote(str(project.path.with_suffix('.log')))} 2>&1"
    minutes = "0" if project.check_minutes == 60 else f"*/{project.check_minutes}"
    # To cron, a bare % is a new line.
    return f"# {name}: add this line with `crontab -e`.\n{minutes} * * * * " + line.replace("%", r"\%")


def _systemd(command: list[str], name: str, project: Project) -> str:
    quoted = ('"' + re.sub(r'(["\\])', r"\\\1", word).replace("%", "%%").replace("$", "$$") + '"' for word in command)
    calendar = "hourly" if project.check_minutes == 60 else f"*:0/{project.check_minutes}"
    return f"""# ~/.config/systemd/user/{name}.service
[Unit]
Description=One pass of {name}

[Service]
Type=oneshot
ExecStart={" ".join(quoted)}

# ~/.config/systemd/user/{name}.timer
[Unit]
Description=Passes of {name}

[Timer]
OnCalendar={calendar}
Persistent=true

[Install]
WantedBy=timers.target

# Then: systemctl --user enable --now {name}.timer
# To keep it running while you are logged out: loginctl enable-linger"""


def _windows(command: list[str], name: str, project: Project) -> str:
    # pythonw opens no window, and so has nowhere but the log to write to.
    windowless = re.sub(r"python\.exe$", "pythonw.exe", command[0], flags=re.IGNORECASE)
    words = subprocess.list2cmdline([*command[1:], "--log", str(project.path.with_suffix(".log"))])
    program, arguments = (text.replace("'", "''") for text in (windowless, words))
    return f"""# Run this in PowerShell.
$action = New-ScheduledTaskAction -Execute '{program}' -Argument '{arguments}'
$every = New-TimeSpan -Minutes {project.check_minutes}
$trigger = New-ScheduledTaskTrigger -Once -At (Get-Date) -RepetitionInterval $every
$settings = New-ScheduledTaskSettingsSet -StartWhenAvailable -MultipleInstances IgnoreNew
Register-ScheduledTask -TaskName '{name}' -Action $action -Trigger $trigger -Settings $settings"""
