"""The user's own changes to the shipped list of sites that are never recorded."""

from typing import ClassVar

from readlight.settings import Section


class SiteSettings(Section, frozen=True):
    name: ClassVar[str] = "sites"
    title: ClassVar[str] = "Sites"

    excluded: tuple[str, ...] = ()
    allowed: tuple[str, ...] = ()
