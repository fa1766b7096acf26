"""Unattended operation: the project file, its passes and their schedule."""

from windetl.operation.passes import run_pass
from windetl.operation.project import read_project

__all__ = ["read_project", "run_pass"]
