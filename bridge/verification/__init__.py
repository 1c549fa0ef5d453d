"""Proof of a build: what was seen, the verdict on it, and the probe of the game's rules."""

from bridge.verification.probe import PROBE_KIT
from bridge.verification.report import report_from_placements
from bridge.verification.saved_region import compare_saved

__all__ = ["PROBE_KIT", "compare_saved", "report_from_placements"]
