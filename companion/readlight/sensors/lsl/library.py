"""Loads liblsl. Left alone, it would look for streams by broadcast and multicast across the whole site."""

from typing import Any

from readlight.errors import ReadlightError

_SHARED = """\
[log]
level = -2
[ports]
IPv6 = disable
[lab]
KnownPeers = {127.0.0.1}
"""
# A query to the shared discovery port reaches only one of a computer's outlets. KnownPeers asks each on its own port.
_THIS_COMPUTER = """\
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
"""
_LOCAL_NETWORK = """\
[multicast]
ResolveScope = link
"""


def configuration(*, network: bool) -> str:
    """liblsl falls back on its defaults if it cannot parse this, so no text of the user's goes into it."""
    return _SHARED + (_LOCAL_NETWORK if network else _THIS_COMPUTER)


def load(*, network: bool) -> Any:
    """pylsl, configured. liblsl reads its configuration once, on first use, and this one overrides every file."""
    try:
        import pylsl

        pylsl.set_config_content(configuration(network=network))
    except (ImportError, AttributeError) as error:
        raise ReadlightError('Lab Streaming Layer needs the "lsl" extra: see docs/researching/lsl.md.') from error
    except RuntimeError as error:
        raise ReadlightError(
            "Lab Streaming Layer needs liblsl 1.17.7 or later: see docs/researching/lsl.md."
        ) from error
    return pylsl
