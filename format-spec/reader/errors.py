"""The ways to refuse an archive (container.md, "Notation")."""


class Refusal(Exception):
    exit_status: int


class Damaged(Refusal):
    exit_status = 3


class Unsupported(Refusal):
    """The archive needs a newer reader, a codec, a passphrase or a higher limit."""

    exit_status = 4


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Damaged(fault)


def limit(value: int, most: int, what: str) -> int:
    if value > most:
        raise Unsupported(f"{what}: {value} is past the limit of {most}")
    return value
