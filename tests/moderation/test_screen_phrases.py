"""Literal phrases, such as the ones that admins list."""

import pytest

from moderation.screen import find_phrase


@pytest.mark.parametrize(
    "written",
    [
        "easy mail",
        "EASY\nMail",
        "easy-mail",
        "ea\u200bsy\u200bmail",
        "\uff45\uff41\uff53\uff59 m\u0430\u0456l",
        "éasy maíl",
        "e a s y  m a i l",
        "e.a.s.y m-a-i-l",
        "3a$y m41I",
    ],
)
def test_a_phrase_is_found_in_disguise_and_quoted_as_written(written):
    assert find_phrase("Easy mail", f"Café \ufb01tter\u2026 {written}! Apply.") == written


@pytest.mark.parametrize(
    ("phrase", "text"),
    [
        ("fee", "coffee, cof\u00adfee and feet"),
        ("mail", "mall"),
        ("the rapist", "therapist"),
        ("therapist", "the rapist"),
        ("easy mail", "It is easy. Mail us."),
        ("sos", "505"),
        ("c++", "C and C#"),
        ("a.*z", "abcz"),
        (" \u200b", "anything at all"),
    ],
)
def test_other_words_are_not_the_phrase(phrase, text):
    assert find_phrase(phrase, text) is None


@pytest.mark.parametrize("phrase", ["C++", "scam.example", "555-0100", "$500", "don't call", "Straße", "работа", "[x]"])
def test_signs_digits_and_other_scripts_are_literal(phrase):
    assert find_phrase(phrase, f"See {phrase}, then.") == phrase
