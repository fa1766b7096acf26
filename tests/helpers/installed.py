"""The demo as a user gets it: run from a wheel, once for all the tests that read it."""

import subprocess
import sys
import zipfile

from support import ROOT, built_once


def demo_from_wheel(tmp_path_factory):
    """Return a folder with the wheel, `windetl-demo/`, and the demo's output in `printed.txt`. Read it, or copy it."""
    return built_once(tmp_path_factory, "wheel", _build)


def _build(folder):
    # As pip builds it for a user: with nothing but what the build requires.
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT], check=True)
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    script = "import sys; sys.path.insert(0, 'site'); import windetl.cli.main as m; print(m.__file__); m.launch()"
    done = subprocess.run([sys.executable, "-I", "-c", script, "demo"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (folder / "printed.txt").write_text(done.stdout, encoding="utf-8")
