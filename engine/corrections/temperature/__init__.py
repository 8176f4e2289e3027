"""Scales the program for the growth of the part and the machine."""

from .correction import correct

__all__ = ["correct"]
