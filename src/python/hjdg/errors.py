"""What the library reports. Each message gives the place, the value and a remedy."""


class Error(Exception):
    """The base of all that hjdg raises."""


class SystemFailure(Error, OSError):
    """The disk or the memory gave out."""


class InputError(Error, ValueError):
    """The case, a file or an argument is at fault."""


class BreakdownError(Error, ArithmeticError):
    """The solution broke down."""


class Stopped(Error):
    """A run stopped before its wall limit, and left a checkpoint."""


class Notice(UserWarning):
    """Something worth knowing that is no failure."""


BY_STATUS: dict[int, type[Error]] = {
    1: SystemFailure, 2: InputError, 3: BreakdownError, 75: Stopped}
