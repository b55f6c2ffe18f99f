import json

import pytest

from lumichain.app.core import setups
from lumichain.physics.errors import InputError


def saved(version):
    return json.dumps(json.loads(setups.dumps(setups.Setup.new(count=7))) | {"version": version}).encode()


@pytest.mark.parametrize("version", [1, 1.0, "1", "1.0"])
def test_the_version_may_be_in_quotes(version):
    assert setups.loads(saved(version)).state.count == 7


@pytest.mark.parametrize("version", [None, "one", 0, -1, 1.5, True, [1], float("nan"), float("inf"), 2, "2"])
def test_only_a_higher_version_is_blamed_on_a_newer_release(version):
    with pytest.raises(InputError, match="version") as caught:
        setups.loads(saved(version))
    assert ("newer" in str(caught.value)) == (version in (2, "2"))
