"""The pulses that a reference-pulse control would send for a program."""
