"""The Bluetooth heart-rate device that the user chose."""

from typing import Annotated, ClassVar

from msgspec import Meta

from readlight.settings import Section


class WristbandSettings(Section, frozen=True):
    """An empty address means none. On macOS an address is a UUID that the system makes up."""

    name: ClassVar[str] = "wristband"
    title: ClassVar[str] = "Wristband"

    address: Annotated[str, Meta(pattern=r"^[0-9A-Fa-f:-]{0,36}\Z")] = ""
    device_name: Annotated[str, Meta(max_length=256)] = ""
