"""A program written against a release keeps working. See tests/support/interface.py."""

import gzip
import json
from pathlib import Path

import pytest

from tests.support.interface import arguments, find, routes

RELEASES = sorted(Path(__file__).parent.glob("*.json.gz"))


@pytest.fixture(params=RELEASES, ids=lambda file: file.name)
def released(request):
    return json.loads(gzip.decompress(request.param.read_bytes()))


def takes_the_same_calls(old, new):
    # Such as `_env_file`, which Settings inherits and which change with the library's version.
    old, new = ([one for one in side if not one[0].startswith("_")] for side in (old, new))
    by_position = [name for name, positional, _ in old if positional]
    required = {name for name, _, must in old if must}
    return (
        [name for name, positional, _ in new if positional][: len(by_position)] == by_position
        and {name for name, *_ in old} <= {name for name, *_ in new}
        and {name for name, _, must in new if must} <= required
    )


def test_every_released_route_is_still_there(released):
    assert len(released["routes"]) > 80 and set(released["routes"]) - set(routes()) == set()


def test_every_released_name_takes_its_released_arguments(released):
    broken = []
    for module, names in released["names"].items():
        for name, old in names.items():
            try:
                if not takes_the_same_calls(old, arguments(find(module, name))):
                    broken.append(f"{module}.{name} takes other arguments")
            except (ImportError, AttributeError):
                broken.append(f"{module}.{name} is gone")
    assert not broken, "\n".join(broken)


def test_every_released_module_can_be_imported_from_its_package(released):
    gone = []
    for package, _, name in (module.rpartition(".") for module in released["names"]):
        if package and not hasattr(__import__(package, fromlist=[name]), name):
            gone.append(f"{package}.{name}")
    assert not gone
