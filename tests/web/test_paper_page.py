def test_a_page_says_how_many_observations_remain(study, manager):
    """A share of 0 needs 72 looks for 5 points: 1 - 0.025 ** (1 / 72) is 0.04995."""
    study.record(Working=100)
    assert "Required n 72 72 Remaining n 22 22" in manager.read(f"{study.url}/pages", page=1)
    assert "Required n 72 72 Remaining n 0 0" in manager.read(f"{study.url}/pages", page=2)
