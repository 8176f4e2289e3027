"""Bytes to words, losslessly and without knowing the machine."""
