"""Hypothesis profiles: seeded and quick by default, `--hypothesis-profile=thorough` by hand."""

import os

from hypothesis import HealthCheck, Phase, settings

from fillrate.numeric._workers import tune_garbage_collector

# mpmath runs as most users have it, without gmpy2. One test turns that on.
os.environ["MPMATH_NOGMPY"] = "1"
# As the command does, for speed.
os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")
tune_garbage_collector()

pytest_plugins = ["commands"]

# The first example pays for compilation, so no deadline or speed check applies.
_shared = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=60, derandomize=True, **_shared)
settings.register_profile("thorough", max_examples=2000, derandomize=False, **_shared)
# For `make mutants`, where a failure is expected and need not be made small.
settings.register_profile(
    "mutants", settings.get_profile("quick"), phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("quick")
