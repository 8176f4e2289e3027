"""What is known about machines, materials and corrections, and the names for writing a production."""

from ..engine.knowledge.facts import Apply, Given, Remark, Seen
from ..engine.knowledge.productions import MATCH, NOT, TEST, P, production

__all__ = ["MATCH", "NOT", "TEST", "Apply", "Given", "P", "Remark", "Seen", "production"]
