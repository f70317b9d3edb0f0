"""The errors a caller is expected to catch. Their messages are written for a person."""


class InputError(ValueError):
    """A file, a value or a setting cannot be used."""


class Infeasible(InputError):
    """No route that was found reaches the goal within the budget at the accepted risk."""

    def __init__(self, message: str, smallest_budget: float | None = None, stops: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.stops = stops  # the must-visits whose windows are in conflict
        self.smallest_budget = smallest_budget
