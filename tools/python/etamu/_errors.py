"""The library's failures. Running out of memory is Python's own MemoryError."""


class Error(Exception):
    """The base of etamu's exceptions."""


class MisuseError(Error, ValueError):
    """An argument that the call cannot take."""


class TooLargeError(Error):
    """Something is past a documented limit."""


class UnsupportedError(Error):
    """This processor lacks the instruction set."""


class _Placed(Exception):
    def __init__(self, message: str, filename: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(message, filename, line, column)
        self.message, self.filename, self.line, self.column = message, filename, line, column

    def __str__(self) -> str:
        place = f"{self.filename}:{self.line}:{self.column}: " if self.line else ""
        return place + self.message


class InputError(_Placed, Error, ValueError):
    """A program or a domain spec that cannot be read. `line` and `column` are from 1, or 0."""


class InputWarning(_Placed, UserWarning):
    """A program was read, but perhaps not as it was meant."""
