import os

# Before NumPy loads: test processes share the cores, and threaded BLAS would only fight over them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Hypothesis also draws literals from whichever of our modules are loaded, so that a seeded test would get
# other examples in another order of tests. It has no setting for that.
providers.is_local_module_file = lambda path: False

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest file starts first, so that the other process is not left idle at the end."""
    items.sort(key=lambda item: item.path.parts[-2:] != ("browser", "test_presets.py"))
