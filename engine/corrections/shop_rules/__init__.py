"""Applies the corrections that rule files define for themselves."""
