"""Values with their units, as people read them."""

_SCALES = {
    "Hz": ((1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")),
    "m": ((1.0, "m"), (1e-3, "mm"), (1e-6, "um")),
    "degree": ((1.0, "°"),),
    "ohm": ((1.0, "Ω"),),
    "wavelength": ((1.0, "λ"),),
}


def display_unit(size: float, units: str) -> tuple[float, str]:
    """The unit that suits values up to `size`: its factor and its symbol."""
    scales = _SCALES.get(units, ((1.0, ""),))
    return next((scale for scale in scales if abs(size) >= scale[0]), scales[-1])


def with_unit(value: float, units: str, digits: int = 6) -> str:
    factor, symbol = display_unit(value or 1e-3, units)
    return f"{value / factor:.{digits}g}{'' if symbol in ('°', '') else ' '}{symbol}"


def named_value(name: str, value: float, units: str) -> str:
    return f"{name} = {with_unit(value, units)}"


def counted(count: int, noun: str = "case") -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def axis_summary(count: int, low: float, high: float, units: str) -> str:
    if count == 1:
        return with_unit(low, units, 10)
    return f"{count:,} values from {with_unit(low, units)} to {with_unit(high, units)}"
