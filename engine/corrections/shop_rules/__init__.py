"""Applies the corrections that rule files define for themselves."""

from .correction import correct

__all__ = ["correct"]
