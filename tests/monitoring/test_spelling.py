from decimal import Decimal

import pytest

from monitoring.values.spelling import AmbiguousNumberError, in_words, mark_in, read_number


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.5"])
def test_one_number_in_many_spellings(text):
    assert read_number(text) == Decimal("1234.5")


@pytest.mark.parametrize(
    ("text", "meant"),
    [("12,34,567", "1234567"), ("1.234.567", "1234567"), ("0,125", "0.125"), (".5", "0.5"), ("−2e3", "-2000")],
)
def test_other_plain_cases(text, meant):
    assert read_number(text) == Decimal(meant)


@pytest.mark.parametrize("text", ["1,234", "1.234", "999.000"])
def test_three_digits_after_one_separator_have_two_meanings(text):
    with pytest.raises(AmbiguousNumberError):
        read_number(text)


@pytest.mark.parametrize("text", ["", "-", "NaN", "inf", "1,2,3", "12 34", "1,234,56", "5 kg", "1" * 61])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        read_number(text)


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        (["1,234", "2,5"], ","),
        (["1,234", "7"], None),
        (["2,5", "2.5"], None),
        (["5,100", "5,200", "5,10"], None),
        (["5,100", "5,200", "1,100.5"], "."),
    ],
)
def test_neighbours_settle_the_mark_unless_they_disagree(texts, mark):
    assert mark_in(texts) == mark


@pytest.mark.parametrize(
    ("number", "words"), [("1234", "1234"), ("1.234", "between 1 and 2"), ("-1.234", "between -2 and -1")]
)
def test_a_number_in_words_lies_between_its_neighbours(number, words):
    assert in_words(Decimal(number)) == words
