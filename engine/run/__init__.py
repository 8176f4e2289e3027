"""Puts the layers together: the plan, the pipeline, the explanation and the commands' entry points."""
