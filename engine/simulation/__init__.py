"""Forward models of the machine: the stock, the acceleration filter and the pulses."""
