"""What is worked out from the grammars and kept between runs. A cache that is stale or out of reach only costs time."""

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

from platformdirs import user_cache_path


def cache_file(name: str, key: str, suffix: str) -> Path | None:
    """None if there is nowhere to keep one."""
    try:
        folder = user_cache_path("hkrules", ensure_exists=True)
    except OSError:
        return None
    return folder / f"{name.replace('/', '-')}-{crc32(key.encode()):08x}.{suffix}"


def kept(name: str, sources: Iterable[bytes], work_out: Callable[[], Any]) -> Any:
    """What `work_out` gives, which must be JSON data. It is called again only when the `sources` have changed."""
    path, digest = cache_file(name, __file__, "json"), hashlib.sha256(b"\0".join(sources)).hexdigest()
    if path:
        with suppress(OSError, ValueError, LookupError, TypeError):
            return json.loads(path.read_bytes())[digest]
    found = work_out()
    if path:
        with suppress(OSError):
            path.write_text(json.dumps({digest: found}))
    return found
