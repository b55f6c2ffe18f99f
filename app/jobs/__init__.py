"""Slow work, run in worker processes so that it never holds up the event loop."""
