"""Corrects for a tool or bar that bends: `feed` lowers the feed, and `offset` moves the path."""
