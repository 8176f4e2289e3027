"""Simulates the cut on a Z-map, and compares it with the design. Needs the `verify` extra."""
