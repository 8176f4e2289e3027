"""Slows the feed at corners and on small arcs."""

from .correction import correct

__all__ = ["correct"]
