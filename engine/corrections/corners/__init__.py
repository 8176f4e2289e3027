"""Slows the feed at corners and on small arcs."""
