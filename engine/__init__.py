"""precut's Python interface. What is not named here may change between releases."""

from .common.findings import Finding, Refused
from .job.job import Job
from .run.api import check, correct, explain
from .run.explanation import Explanation
from .run.result import Change, Result

__all__ = ["Change", "Explanation", "Finding", "Job", "Refused", "Result", "check", "correct", "explain"]
