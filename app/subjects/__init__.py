"""One package per subject, each exposing a `PAGE`."""
