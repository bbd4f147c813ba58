import pytest

from moorbook import InputError
from moorbook.files import read_table
from moorbook.mooring import DesignRule, find_rule


@pytest.fixture
def rules(root):
    table = read_table(root / "data/midgard/safety_factors.csv")
    return [DesignRule(**row) for row in table.to_dict("records")]


@pytest.mark.parametrize(
    ("case", "years", "factor"),
    [
        (("AR09", "permanent", "intact", 3), 100, 2.2),
        (("iso", "Mobile", "intact", 1), 10, 1.67),
        (("ISO", "permanent", "two failures", 2), 10, 1.35),
        (("AR09", "permanent", "two failures", 2), 100, 1.35),
        (("AR09", "mobile", "one failure transient", 1), 100, 1.05),
    ],
)
def test_lookup(rules, case, years, factor):
    rule = find_rule(rules, *case)
    assert (rule.return_period, rule.safety_factor) == (years, factor)


def test_a_case_without_a_rule_lists_those_that_have_one(rules):
    with pytest.raises(InputError, match=r"class 1 under ISO, permanent, two failures.*3, 2"):
        find_rule(rules, "ISO", "permanent", "two failures", 1)
