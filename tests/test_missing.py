"""Codes for missing values are gaps only when they lie far outside the data."""

import numpy as np
import pytest

from blx._text.missing_codes import blank_codes


def gaps(values, missing=None):
    return np.isnan(blank_codes(np.array(values, float), missing)[0]).tolist()


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ([-120, 310], -9999),
        ([1.1, 1.3], -9.99),
        ([-2.5, 2.1], -99.99),
        ([-2.5, 2.1], -9.9),
        ([0, 320], -99.9),
        ([20.5, 71], 9999.9),
        ([20.5, 71], np.float32(999.9)),
        ([0, 360], 999),
        ([0.5, 4], 99),
        ([1200, 1900], -32767),
        ([280, 300], 9.96921e36),
    ],
)
def test_code_far_outside_the_data_is_a_gap(data, code):
    assert gaps([*data, code]) == [False, False, True]


@pytest.mark.parametrize(
    "values",
    [
        [1010.2, 1012.5, 999.9],
        [100.4, 100.9, 99.9],
        [4.5, 4.5, 9.99, 9.99],
        [0, 31, 99],
        [-6.5, 12, -9.9],
        [-700, 900, -999],
        [9000, 9500, 9999],
        [99, 99],
        [3e19, 2e20, 4e21],
    ],
)
def test_measurement_that_resembles_a_code_is_kept(values):
    assert not any(gaps(values))


@pytest.mark.parametrize("missing", [[], False, "none", ["none"], ""])
def test_rule_can_be_turned_off(missing):
    values, remarks = blank_codes(np.array([1.0, -9999]), missing)
    assert values.tolist() == [1, -9999]
    assert remarks[0].startswith("Kept -9999")


@pytest.mark.parametrize("missing", [[-1, 0], "-1,0.0", ["-1,0", "0", "M"]])
def test_codes_can_be_named(missing):
    assert gaps([-1, 0, 5, -9999], missing) == [True, True, False, False]


@pytest.mark.parametrize("code", [-1, -9, -777])
def test_the_only_negative_value_is_a_gap_if_it_recurs_and_stands_apart(code):
    values = [25, code, *range(30, 60, 3), code, -9999]
    assert gaps(values) == [value < 0 for value in values]
    assert not any(gaps(values, []))


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([0, -1, 12, -1, 40], -1),
        ([25, -1, 40, 31], -1),
        ([4, -3, 5] * 5, -3),
        ([38, 99, 45, 99, 41], 99),
        ([99, 99, 99], 99),
        ([999.9, np.nan, 999.9], 999.9),
    ],
)
def test_what_may_be_a_code_is_kept_with_a_remark(values, code):
    kept, (remark,) = blank_codes(np.array(values, float))
    np.testing.assert_array_equal(kept, values)
    assert f"Kept {code} " in remark and f"--missing {code})" in remark
    assert blank_codes(np.array(values, float), [])[1] == []


@pytest.mark.parametrize(
    "values",
    [
        [-1, 1, -1, 0, 1],
        [-2, -1, 5, -1, 9],
        [3, -1, 0, 7],
        [-0.5, 20, -0.5, 21],
        [97, 99, 98, 99, 95],
        [4.5, 9.99, 5, 9.99],
    ],
)
def test_ordinary_values_get_no_remark(values):
    assert blank_codes(np.array(values, float))[1] == []
