"""An entry with the keys of `coffret list --json`. A byte that is not UTF-8 shows as a lone surrogate."""
from .catalog import Kind
from .entries import Entry


def text(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def describe(entry: Entry) -> dict[str, object]:
    row: dict[str, object] = {"path": text(entry.path), "type": entry.kind.name.lower(), "size": entry.size,
                              "mode": f"{entry.mode:04o}", "mtime": entry.seconds, "mtime_nsec": entry.nanoseconds}
    if owner := entry.owner:
        row.update(uid=owner.user_id, gid=owner.group_id, user=text(owner.user), group=text(owner.group))
    if entry.target:
        row.update(target=text(entry.target))
    if entry.kind in (Kind.CHARACTER_DEVICE, Kind.BLOCK_DEVICE):
        row.update(major=entry.device[0], minor=entry.device[1])
    if entry.attributes:
        row.update(xattrs=[{"name": text(name), "value": text(value)} for name, value in entry.attributes])
    return row
