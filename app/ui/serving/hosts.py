"""The names by which visitors reach a server, and the origins that their browsers then send."""

from __future__ import annotations

import ipaddress
import re
import socket
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil

from lumichain.physics import checks
from lumichain.physics.errors import InputError

_USUAL_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Host:
    """`name` is spelled as a browser spells it. The rest is empty unless it was given."""

    name: str
    port: int | None = None
    scheme: str = ""
    path: str = ""

    @classmethod
    def parse(cls, text: str) -> Host:
        """From a name, an IP address or a pasted web address, each with or without a port."""
        typed = text.strip()
        with suppress(ValueError):
            typed = f"[{ipaddress.IPv6Address(typed)}]"
        try:
            parts = urlsplit(typed if "//" in typed else f"//{typed}")
            name, port = _spelled(parts.hostname or ""), parts.port
            if port == 0 or parts.scheme not in ("", *_USUAL_PORTS):
                raise ValueError
        except ValueError:
            raise InputError(
                "--host-name must be like lab.example.org, lab.example.org:8443 or https://lab.example.org, "
                f"got {checks.shown(text)}."
            ) from None
        return cls(name, port or _USUAL_PORTS.get(parts.scheme), parts.scheme, parts.path.rstrip("/"))

    def origins(self, our_port: int) -> list[str]:
        """As Bokeh compares them. A name with no port may be ours, or that of a proxy on the usual ports."""
        found = [f"{self.name}:{self.port or our_port}"]
        if self.port in (None, *_USUAL_PORTS.values()):
            # A browser leaves the usual port out, and Bokeh then reads 80, even for https.
            found.append(self.name if self.name.startswith("[") else f"{self.name}:80")
        return found

    def address(self, our_port: int) -> str:
        scheme, port = self.scheme or ("https" if self.port == 443 else "http"), self.port or our_port
        place = self.name if port == _USUAL_PORTS[scheme] else f"{self.name}:{port}"
        return f"{scheme}://{place}{self.path and self.path + '/'}"


def _spelled(name: str) -> str:
    if ":" in name:
        return f"[{ipaddress.IPv6Address(name)}]"
    labels = unicodedata.normalize("NFKC", name).lower().split(".")
    name = ".".join(part if part.isascii() else f"xn--{part.encode('punycode').decode()}" for part in labels)
    if not re.fullmatch(r"([\w-]+|\*)(\.([\w-]+|\*))*\.?", name):
        raise ValueError(name)
    return name


def network_names() -> list[str]:
    """The addresses, then the names, by which other computers can reach this one."""
    up = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    addresses = [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and not entry.address.startswith("127.")
    ]
    host = socket.gethostname().lower()
    return [*addresses, host, f"{host.partition('.')[0]}.local"]
