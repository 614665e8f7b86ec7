from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.reading.privacy import clean_url, is_excluded, is_search, normal_site, reason_to_exclude, site_of
from tests.support.address_cases import CLEANED, EXCLUSIONS, PRIVATE, RECORDED, SEARCHES


@pytest.mark.parametrize(("url", "cleaned"), CLEANED.items())
def test_secrets_and_tracking_are_cut_from_an_address(url, cleaned):
    assert clean_url(url) == cleaned


@pytest.mark.parametrize(("url", "excluded_sites", "allowed_sites", "expected"), EXCLUSIONS)
def test_exclusions_follow_the_shipped_rules_and_the_users_lists(url, excluded_sites, allowed_sites, expected):
    assert is_excluded(url, excluded_sites, allowed_sites) is expected


@pytest.mark.parametrize(
    "url", ["", "example.org", "file:///a", "javascript:1", "https://", "http://a:x/", "http://[/", "http://a/\ud800"]
)
def test_only_web_addresses_are_accepted(url):
    with pytest.raises(ReadlightError, match="not an http or https address"):
        clean_url(url)


@pytest.mark.parametrize("typed", [" Example.ORG ", "*.example.org", "www.example.org/a?b", "http://example.org:81/"])
def test_a_site_can_be_typed_in_any_usual_way(typed):
    assert normal_site(typed) == "example.org"


@pytest.mark.parametrize("typed", ["", "two words", "<b>", "a..b", "ftp://example.org"])
def test_what_is_no_site_is_refused(typed):
    with pytest.raises(ReadlightError, match="is not a site"):
        normal_site(typed)


@given(st.lists(st.sampled_from([*"/?&#=%;! é'", "token", "utm_a", "%3D", "a", ";sid="])).map("".join))
def test_cleaning_twice_changes_nothing_and_keeps_the_site(rest):
    cleaned = clean_url(f"https://www.example.org/{rest}")
    assert clean_url(cleaned) == cleaned
    assert site_of(cleaned) == "example.org"


@given(st.text())
def test_any_text_gives_an_address_or_a_message(text):
    with suppress(ReadlightError):
        assert clean_url(f"https://{text}").startswith("https://")


def test_each_private_address_is_excluded_for_its_own_reason():
    expected = {url: reason for reason, urls in PRIVATE.items() for url in urls.split()}
    assert {url: reason_to_exclude(url, (), ()) for url in expected} == expected


def test_lists_of_results_are_told_from_other_addresses():
    assert [url for url in SEARCHES.split() if not is_search(url)] == []
    assert [url for url in RECORDED.split() if is_search(url)] == ["https://www.google.com/search?q=bank+login"]
