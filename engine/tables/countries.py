"""The `country` setting, and its public holidays. The package is slow to import, so it waits until it is needed."""

from datetime import date
from functools import lru_cache

from .report import listed


def country_code(text: str) -> str:
    """`de by` as `DE-BY`. Raises ValueError, with the cure, for a code that has no calendar."""
    from holidays.registry import COUNTRIES

    country, _, region = "-".join(text.upper().replace("_", " ").replace("-", " ").split()).partition("-")
    for name, (_, code, *other_codes) in COUNTRIES.items():
        if country in (code, *other_codes):
            break
        if text.casefold().replace(" ", "_") == name:
            return code
    else:
        raise ValueError("Enter a two-letter country code, such as PT, or one with a region, such as DE-BY.")
    if not region:
        return code
    import holidays

    regions = {name.upper(): name for name in holidays.country_holidays(code).subdivisions}
    if region not in regions:
        choice = f", or add one of its regions: {listed(list(regions.values()), 60)}" if regions else ""
        raise ValueError(f"Enter {code} alone{choice}.")
    return f"{code}-{regions[region]}"


def country_names() -> dict[str, str]:
    """The countries that have a calendar, by code, in order of name."""
    from holidays.registry import COUNTRIES

    return {code: name.replace("_", " ").title() for name, (_, code, *_) in sorted(COUNTRIES.items())}


@lru_cache(maxsize=32)
def public_holidays(country: str | None, first_year: int, last_year: int) -> tuple[tuple[date, str], ...]:
    """Dates and names in order, in English where there is a translation. A date may have several names."""
    if not country:
        return ()
    import holidays

    code, _, region = country.partition("-")
    languages = holidays.country_holidays(code).supported_languages
    english = next((language for language in ("en_US", *languages) if language in languages), None)
    found = holidays.country_holidays(code, region or None, range(first_year, last_year + 1), language=english)
    return tuple((day, name.replace(" (estimated)", "")) for day in sorted(found) for name in found.get_list(day))
