"""Geometry that knows nothing of programs or rules."""
