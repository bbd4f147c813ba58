from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moorbook import InputError
from moorbook import fatigue as f
from moorbook.fatigue import Crack, Inspection
from moorbook.reliability import nested_form

RECORDS = {
    "none": [],
    "no finds": [6, 11],
    "a sample": [Inspection(6, 2), Inspection(11, 5)],
    "a measured find": [Inspection(9, None, (Crack(1.0),))],
    "finds and repairs": [
        Inspection(8, 4, (Crack(None, replaced=True), Crack(0.6))),
        Inspection(13),
    ],
}


@pytest.mark.parametrize("record", RECORDS.values(), ids=RECORDS)
def test_integration_agrees_with_simulation(segment, record):
    finds = any(getattr(inspection, "cracks", ()) for inspection in record)
    pf, error = f.simulate_segments(segment, record, 7000 if finds else 20_000, seed=1)
    assert error[20] < 0.12 * pf[20]
    for year in (17, 20):
        assert segment.failure_probability(record)[year] == pytest.approx(
            pf[year], abs=3 * error[year]
        )


@pytest.mark.parametrize(
    "law", [f.ParisLaw(2.3e-12, 3, 8), f.ParisLaw(3e-13, 3.6, 0, (2e-11, 2.4))]
)
def test_laws_that_are_no_plain_power_agree_too(segment, law):
    link = replace(segment.link, growth=replace(segment.link.growth, law=law), mean_depth=0.08)
    other = replace(segment, link=link)
    pf, error = f.simulate_segments(other, [8], 15_000)
    assert error[-1] < 0.06 * pf[-1]
    assert other.failure_probability([8])[-1] == pytest.approx(pf[-1], abs=3 * error[-1])


def test_plain_counting_of_segments_agrees(segment):
    """No weights and no shifts: detection is drawn, and segments with a find are thrown away."""
    rng, link, n = np.random.default_rng(2), segment.link, 40_000
    shared = np.stack([v.rvs((n, 1), rng) for v in link.shared_variables], axis=-1)
    local = np.stack([v.rvs((n, 8), rng) for v in link.local_variables], axis=-1)
    curves = link.curve(shared, local)
    life = curves.years[..., -1].min(axis=1)
    seen = rng.random((n, 8, 2)) < segment.detection.probability(curves.depth_after([5, 9]))
    kept = ~seen[:, :3, 0].any(axis=1) & ~seen[..., 1].any(axis=1) & (life > 9)
    for failed, record in ((life <= 20, []), (life[kept] <= 20, [Inspection(5, 3), 9])):
        error = failed.std() / np.sqrt(len(failed))
        assert segment.failure_probability(record)[20] == pytest.approx(
            failed.mean(), abs=3 * error
        )
    assert segment.link_failure_probability()[20] == pytest.approx(
        (curves.years[..., -1] <= 20).mean(), rel=0.04
    )


def test_a_ground_link_keeps_its_steel(segment):
    alone = replace(segment, n_links=1)
    ground, replaced = ([Inspection(6, 1, (Crack(1.0, new),))] for new in (False, True))
    assert alone.failure_probability(ground)[-1] > 1.5 * alone.failure_probability(replaced)[-1]
    pf, error = f.simulate_segments(alone, ground, 6000)
    assert alone.failure_probability(ground)[-1] == pytest.approx(pf[-1], abs=3 * error[-1])


def test_nested_form_is_near(segment):
    link = segment.link
    found = nested_form(
        lambda x, y: np.log(link.life(x, y) / 12), link.shared_variables, link.local_variables, 8
    )
    assert found.pf == pytest.approx(segment.failure_probability()[12], rel=0.25)


no_finds = st.lists(
    st.builds(Inspection, st.integers(1, 19), st.integers(1, 8)),
    min_size=1,
    max_size=5,
    unique_by=lambda inspection: inspection.year,
)


@given(no_finds)
def test_pf_grows_with_time_and_a_no_find_never_raises_it(segment, record):
    pf = segment.failure_probability(record)
    assert (np.diff(pf) >= 0).all()
    assert 0 < pf[-1] < 1
    assert (pf <= segment.failure_probability(record[1:]) * (1 + 1e-9)).all()


@given(st.integers(1, 3000), st.integers(1, 50))
def test_pf_grows_with_the_links_but_less_than_in_proportion(segment, n, more):
    few, many = (replace(segment, n_links=k).failure_probability()[1:] for k in (n, n + more))
    assert (many > few).all()
    assert (many <= few * (n + more) / n * (1 + 1e-9)).all()


def test_finds_are_bad_news_and_many_are_worse_than_one_deep(segment):
    cracks = [(), (Crack(1.0),), (Crack(5.0),), (Crack(1.0),) * 5]
    long = replace(segment, n_links=154)
    pfs = [long.failure_probability([Inspection(5, None, found)])[9] for found in cracks]
    assert pfs == sorted(pfs)


@pytest.mark.parametrize(("ratio", "links"), [(30, None), (1e3, None), (1e5, None), (1e4, 2)])
@pytest.mark.parametrize("done", [[], [Inspection(2, 4, (Crack(0.5),))]])
def test_the_cheapest_plan_is_that_of_brute_force(segment, ratio, links, done):
    short, years = replace(segment, years=9), range(3 if done else 1, 9)
    every = (plan for n in range(9) for plan in combinations(years, n))
    cost = {p: sum(f.evaluate_plan(short, p, links, done).costs(ratio, 0.06)) for p in every}
    found = f.cheapest_plan(short, ratio, 0.06, links, done)
    assert found.proven
    assert found.years == min(cost, key=cost.get)


def test_a_search_cut_short_says_so(segment):
    assert not f.cheapest_plan(segment, 1e6, 0.06, most=3).proven


@given(st.floats(-4, -1), st.booleans())
def test_a_target_is_held_and_no_inspection_could_wait(segment, power, annual):
    plan = f.plan_for_target(segment, 10**power, annual=annual)
    assert (plan.annual if annual else plan.pf).max() <= 10**power
    for k, year in enumerate(plan.years):
        pf = segment.failure_probability(plan.years[:k])
        assert pf[year + 1] - annual * pf[year] > 10**power


def test_costs_are_discounted_by_hand(segment):
    first, second = segment.failure_probability(), segment.failure_probability([10])
    yearly = np.append(np.diff(first)[:10], np.diff(second)[10:])
    expected = 1.05**-10, 200 * yearly @ 1.05 ** -np.arange(1.0, 21)
    assert f.evaluate_plan(segment, (10,)).costs(200, 0.05) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ([21], "past the design life"),
        ([3, 3], "two inspections in year 3"),
        ([Inspection(3, 9)], "covers 9 links"),
        ([Inspection(3, 1, (Crack(),) * 2)], "more cracks than links"),
        ([Inspection(3, 1, (Crack(20),))], "past the critical depth"),
    ],
)
def test_an_impossible_record_is_named(segment, record, words):
    with pytest.raises(InputError, match=words):
        segment.failure_probability(record)
