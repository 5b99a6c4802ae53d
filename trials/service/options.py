"""How an instance is set up."""

import ipaddress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    data: Path
    host: str
    token: str | None
    allowed_hosts: tuple[str, ...]
    workers: int
    queue: int  # requests that may wait beside those at work
    time_limit: float  # s
    most_bytes: int  # of one request


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
