"""One delay in 50 is 49 times as long as the others, and these make up half of all delay."""


def distribution() -> list[float]:
    return [25 / 49] * 49 + [25.0]
