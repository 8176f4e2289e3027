"""Loads the rules and asks them. Prolog and experta are each behind one adapter."""
