"""A worked value for each route. `tests/stats/` has them all, with their sources."""

import pytest
from pytest import approx

LIST = [15, 34, 35, 36, 11, 17, 49, 40, 25, 46, 33, 14]
STAGED = {"sizes": [50, 100], "gates": [[5, 15]], "confidence": 0.95}
GOAL = {"baseline": 0.2, "goal": 0.2, "expected": 0.4, "alpha": 0.05, "power": 0.9}
SEEN = {"before": {"count": 302, "n": 1508}, "after": {"count": 181, "n": 1508}}


def ask(calculator, path, body):
    return calculator.http.request("POST" if body else "GET", f"/api/v1/plan/{path}", json=body)


@pytest.mark.parametrize(
    ("path", "body", "expected"),
    [
        (
            "interval?count=30000000&n=100000000",
            None,
            {"lower": approx(0.2999102, abs=5e-8), "upper": approx(0.3000898, abs=5e-8)},
        ),
        ("interval?count=0&n=10&method=wald", None, {"lower": 0, "upper": 0}),
        ("sample-size?share=0.27&half_width=0.05&confidence=0.95", None, {"required_n": 347}),
        ("sample-size?share=0.5&half_width=0.05&method=wald", None, {"required_n": 385}),
        ("sample-size", None, {"required_n": 404}),
        ("precision?share=0&n=10", None, {"half_width": approx(0.308497, abs=1e-6)}),
        ("coverage?n=50&confidence=0.95&method=wald", None, {"below_nominal": 905}),
        (
            "stopping?confidence=0.95&half_width=0.05",
            None,
            {"minimum_coverage": approx(0.94317, abs=1e-5), "strict_confidence": 0.956},
        ),
        (
            "staged",
            STAGED | {"share": 0.35},
            {"expected_n": approx(64.0047, abs=1e-4), "coverage": approx(0.959329, abs=1e-6)},
        ),
        (
            "staged",
            STAGED | {"outcome": {"n": 100, "count": 12}},
            {"unbiased_share": approx(0.130544, abs=1e-6), "lower": approx(0.065017, abs=1e-6)},
        ),
        ("staged", {"sizes": [50, 100], "share": 0.2}, {"gates": [[5, 15]]}),
        ("improvement", GOAL, {"n_before": 1508, "n_after": 1508}),
        (
            "improvement",
            GOAL | {"population_before": 4500, "population_after": 4250},
            {"n_after": 1122, "exact_alpha": approx(0.05113, abs=1e-5)},
        ),
        (
            "verdict",
            SEEN | {"goal": 0.2, "alpha": 0.05},
            {"p_value": approx(0.000396, abs=1e-6), "goal_met": True},
        ),
        (
            "systematic/draw",
            {"population": 3650, "n": 300, "start": 4},
            {"interval": 12, "samples": [list(range(4, 3651, 12))]},
        ),
        (
            "systematic/intraclass",
            {"values": LIST, "k": 4},
            {"correlation": approx(0.1241, abs=1e-4)},
        ),
        (
            "systematic/repeated",
            {
                "means": [2, 4, 8, 4.5, 6, 3.5],
                "possible": 81,
                "confidence": 0.9973,
                "relative_error": 0.2,
            },
            {"samples_needed": 30},
        ),
    ],
)
def test_a_route_gives_the_worked_value(calculator, path, body, expected):
    reply = ask(calculator, path, body).json()
    assert {name: reply.get(name) for name in expected} == expected, reply


def test_the_best_pair_meets_both_rates_exactly(calculator):
    small = {"baseline": 0.5, "expected": 0.5, "population_before": 100, "population_after": 70}
    best = ask(calculator, "improvement", GOAL | small).json()["best"]
    assert (best["n_before"], best["n_after"]) == (58, 57)


def test_a_systematic_sample_gives_its_mean(calculator):
    reply = ask(calculator, "systematic/estimate", {"values": [1, 0, 6, 0, 0], "population": 25})
    expected = {"value": 1.4, "variance": 1.088, "lower": -0.64, "upper": 3.44}
    assert reply.json()["mean"] == approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("path", "body", "cause"),
    [
        ("interval?count=11&n=10", None, "count"),
        ("interval?count=1&n=10&confidence=95", None, "confidence"),
        ("sample-size?share=nan", None, "share"),
        ("coverage?n=1000000", None, "5,000"),
        ("staged", STAGED | {"sizes": [50, 10**9]}, "2,000"),
        ("staged", {"sizes": [50, 100]}, "gates"),
        ("improvement", GOAL | {"expected": 0.1}, "goal"),
    ],
)
def test_input_past_a_limit_is_refused_with_the_reason(calculator, path, body, cause):
    response = ask(calculator, path, body)
    assert response.status_code == 422 and cause in response.json()["detail"]
