"""Which tests run: by default those that fit in five minutes, or `--all`, or `--quick`."""

_QUICK_PLACES = (
    *("app/", "tests/stats/", "tests/scheduling/", "tests/files/", "tests/api/", "tests/releases/"),
    *("tests/observations/test_visits", "tests/web/observe/", "tests/web/test_menu"),
    *("tests/store/test_formats", "tests/store/test_migrations", "tests/test_docs"),
    *("tests/languages/test_catalogues", "tests/js/"),
)
_SLOW_FIXTURES = {"server", "cluster", "shared_file"}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="add the slow tests and PostgreSQL")
    parser.addoption("--quick", action="store_true", help="the maths, files, API and promises")


def is_slow(item):
    chosen = getattr(getattr(item, "callspec", None), "params", {})
    return (
        item.nodeid.startswith("tests/engines/")
        or any(value == "postgresql" for value in chosen.values() if isinstance(value, str))
        or "new_cluster" in getattr(item, "fixturenames", ())
        or item.get_closest_marker("slow") is not None
    )


def is_quick(item):
    fixtures = getattr(item, "fixturenames", ())
    return item.nodeid.startswith(_QUICK_PLACES) and _SLOW_FIXTURES.isdisjoint(fixtures)


def pytest_collection_modifyitems(config, items):
    """Tests that are named on the command line, by file or with -k, all run."""
    named = config.args_source == config.ArgsSource.ARGS or config.getoption("keyword")
    quick = config.getoption("--quick")
    if not quick and (config.getoption("--all") or named):
        return
    left_out = {item for item in items if is_slow(item) or (quick and not is_quick(item))}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]
