"""Wording that the captions and the report share."""


def listed(items: list[str]) -> str:
    """Return "A, B and C", with semicolons where an item has a comma of its own."""
    if len(items) > 2 and any("," in item for item in items):
        return f"{'; '.join(items[:-1])}; and {items[-1]}"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
