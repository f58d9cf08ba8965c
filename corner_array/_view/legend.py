"""What `show` says about its table."""

from .derived import GAINS, PATTERNS
from .rows import Listing
from .worst import Worst, worst_rule


def _references(listing: Listing) -> str:
    """What the levels are against."""
    forms = [listing.form(name) for name in listing.names]
    flat = {form.source for form in forms if form.units == "2D dB"}
    parts = []
    if flat & set(GAINS):
        parts.append("against a line source that radiates equally all round, and so not dBi")
    if flat & set(PATTERNS):
        parts.append("a pattern is against one unit current alone in free space")
    return "; ".join(parts)


def worst_values(listing: Listing) -> str:
    """Which value each column keeps."""
    rules: dict[Worst, list[str]] = {}
    for source in dict.fromkeys(listing.form(name).source for name in listing.names):
        if set(listing.over) & set(listing.run[source].dims):
            rules.setdefault(worst_rule(listing.run, source), []).append(source)
    kept = "; ".join(rule.value.format(", ".join(rules[rule])) for rule in Worst if rule in rules)
    return kept and f"over {' and '.join(listing.over)}: {kept}"


def scans_left(listing: Listing) -> list[str]:
    """A pattern's direction is easily typed for the scan angle, whose name only adds a 0."""
    return [
        f"{axis} is a pattern's direction. For the worst over the scan, use --worst-over {axis}0."
        for axis in ("phi", "elevation")
        if axis in listing.over and listing.sizes.get(f"{axis}0", 1) > 1
    ]


def legend(listing: Listing) -> dict[str, str]:
    """What a reader of the table must know."""
    rows = {
        "2D dB": _references(listing),
        "worst": worst_values(listing),
        "sorted": f"the best {listing.best} first, and NaN last" if listing.best else "",
    }
    return {name: text for name, text in rows.items() if text}
