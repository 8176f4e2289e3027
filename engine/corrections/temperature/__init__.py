"""Scales the program for the growth of the part and the machine."""
