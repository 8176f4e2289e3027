"""Reads, interprets and writes ISO G-code. No other package knows a letter."""
