"""Helpers that the tests share."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
# Other people's programs and measurements lie beside the checkout, since their licences differ from ours.
CORPUS = CHECKOUT.parent / "shared" / "corpus"
MEASURED = CHECKOUT.parent / "shared" / "measured"

NO_CORPUS = "no ../shared/corpus beside the checkout"
NO_MEASURED = "no ../shared/measured beside the checkout"
# The only reasons for which a test may skip, each with the folder that must then be absent.
REASONS_TO_SKIP = {NO_CORPUS: CORPUS, NO_MEASURED: MEASURED}
