"""Run the command line as `python -m windetl`."""

from windetl.cli.main import launch

launch()
