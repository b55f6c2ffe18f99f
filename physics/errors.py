"""The one family of errors that lumichain raises."""


class LumichainError(ValueError):
    """Base of the family. The message names the quantity, its value and what is allowed."""


class InputError(LumichainError):
    """An argument has no physical meaning, or a file cannot be understood."""


class RangeError(InputError):
    """A wavelength lies outside a material's data."""


class LimitError(InputError):
    """A request is larger than a stated limit. It is raised before any work is done."""


class ConvergenceError(LumichainError):
    """A solver or a search found no answer for valid input."""
