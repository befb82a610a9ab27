"""The C library: its functions and constants, who owns a handle, and how a long call is stopped."""
from __future__ import annotations

import ctypes
import operator
import re
import threading
import weakref
from ctypes import byref, c_char_p, c_int32, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, TypeVar

from ._errors import Error, InputError, MisuseError, TooLargeError, UnsupportedError

T = TypeVar("T")

#: Gets the stage ("reading", "solving" or "refining"), the work done and the total.
Progress = Callable[[str, int, int], object]


class Header:
    """Each function, callback type and enumerator of etamu.h, as an attribute.

    The header that the library was built with says what the types are, so the two cannot drift.
    """

    def __init__(self, folder: Path) -> None:
        self._library = ctypes.CDLL(str(folder / "libetamu.so"))  # calls release the GIL
        self._types: dict[str, Any] = {
            "void": None, "int32_t": c_int32, "uint32_t": c_uint32, "int64_t": c_int64,
            "uint64_t": c_uint64, "size_t": c_size_t}
        text = re.sub(r"(?s:/\*.*?\*/)|#.*", "", (folder / "etamu.h").read_text("utf-8"))
        for base, name in re.findall(r"typedef (\w+) (\w+);", text):
            self._types[name] = self._types[base]
        for name, number in re.findall(r"(EM_\w+) = (-?\d+)", text):
            setattr(self, name, int(number))
        self._prototypes = {
            name: [result, *parameters.split(",")] for result, name, parameters in re.findall(
                r"^(?:typedef )?([\w ]+?[ *]+)(?:\(\*)?(em_\w+)\)?\(([^()]*)\);", text, re.M)}

    def _type_of(self, declaration: str) -> Any:
        if re.fullmatch(r"\s*const char \*\w*", declaration):
            return c_char_p
        if "*" in declaration or "[" in declaration:
            return c_void_p
        return self._types.get(declaration.split()[0], c_void_p)  # any other is a callback

    def __getattr__(self, name: str) -> Any:
        if name not in self._prototypes:
            raise AttributeError(name)
        result, *parameters = map(self._type_of, self._prototypes[name])
        found: Any = ctypes.CFUNCTYPE(result, *filter(None, parameters))
        if hasattr(self._library, name):
            found = found((name, self._library))
        setattr(self, name, found)
        return found


c = Header(Path(__file__).parent)


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    if "\0" in text:
        raise MisuseError(f"{text!r} holds a NUL")
    return text.encode("utf-8", "surrogateescape")


def decode(text: bytes) -> str:
    return text.decode("utf-8", "surrogateescape")


def int64(number: int) -> int:
    """ctypes would drop the high bits in silence."""
    if not -2**63 <= operator.index(number) < 2**63:
        raise TooLargeError("an integer must fit in 64 signed bits")
    return operator.index(number)


def written(write: Callable[[Any, int], int]) -> str:
    """The text of a function in the manner of snprintf."""
    size = write(None, 0) + 1
    text = ctypes.create_string_buffer(size)
    write(text, size)
    return decode(text.value)


def failure(status: int, message: str = "") -> Exception:
    kinds = {c.EM_NO_MEMORY: MemoryError, c.EM_MISUSE: MisuseError, c.EM_BAD_INPUT: InputError,
             c.EM_TOO_LARGE: TooLargeError, c.EM_UNSUPPORTED: UnsupportedError}
    error: Exception = kinds.get(status, Error)(message or decode(c.em_status_text(status)))
    return error


def succeed(status: int) -> None:
    """For a function that leaves no message in a context."""
    if status:
        raise failure(status)


class _Remains(weakref.ref):  # type: ignore[type-arg]
    """A weak reference that ctypes takes for the pointer of its dead referent."""

    _as_parameter_: c_void_p


class Handle:
    """A C object, destroyed when Python drops it and before all that it borrows.

    `__del__` would not keep that order in a garbage cycle, and like any finalizer in Python, it
    would swallow a Ctrl-C that arrived meanwhile. So two weak references call straight into C. The
    later is called first and destroys the object; the other then lets go of what it borrowed.
    """

    _living: dict[object, object] = {}

    def __init__(self, destroy: Callable[[Any], None], *borrowed: object) -> None:
        self._as_parameter_, self._borrowed = c_void_p(), borrowed
        self.out = byref(self._as_parameter_)  # for the C function that makes it
        key, remains = weakref.ref(self, self._living.pop), _Remains(self, destroy)
        remains._as_parameter_ = self._as_parameter_
        self._living[key] = remains, borrowed


class Context(Handle):
    """An em_context. It serves one thread at a time: the one that holds `lock`."""

    def __init__(self, filename: str = "", **options: object) -> None:
        super().__init__(c.em_context_destroy)
        self.filename = filename
        self.lock = threading.RLock()
        succeed(c.em_context_create(None, None, self.out))
        for option, setting in options.items():
            if setting is not None:
                self.succeed(c.em_context_set(self, encode(option), encode(str(setting))))

    def succeed(self, status: int) -> None:
        if not status:
            return
        line, column = c_uint32(), c_uint32()
        message = decode(c.em_context_error(self, None, byref(line), byref(column)))
        if line.value and status != c.EM_NO_MEMORY:
            raise InputError(message, self.filename, line.value, column.value)
        raise failure(status, message)

    def run(self, work: Callable[[Job], T], progress: Progress | None = None,
            is_brief: bool = False) -> T:
        """Does work that can be long, or that calls back into Python, under the lock.

        Python handles signals only on the main thread, and not while that is inside C. Worse,
        ctypes swallows an exception that arises in a callback. So the main thread leaves such work
        to a helper, and waits where Ctrl-C can reach it. The helper then stops by itself.
        """
        job = Job(self, progress)
        if is_brief and not progress:
            with self.lock:
                return work(job)
        if threading.current_thread() is not threading.main_thread():
            return job.perform(work)
        results: list[T] = []
        done = threading.Lock()
        done.acquire()

        def help_out() -> None:
            try:
                results.append(job.perform(work))
            except BaseException as error:
                job.cancel(error)
            finally:
                done.release()

        try:
            threading.Thread(target=help_out, name="etamu").start()
            while not done.acquire(timeout=0.1):  # a signal can land on another thread
                pass
        except BaseException as error:
            job.cancel(error)
            raise
        if job.error:
            raise job.error
        return results[0]


class Job:
    """Work in a context, which ends at the first exception from a callback or from outside."""

    def __init__(self, context: Context, progress: Progress | None) -> None:
        self.context, self.progress = context, progress
        self.error: BaseException | None = None

    def cancel(self, error: BaseException) -> None:
        self.error = self.error or error

    def callback(self, kind: Any, function: Callable[..., Any]) -> Any:
        """A C callback that passes all but `user` on, and does nothing once the job has failed."""
        def guarded(_: object, *arguments: object) -> Any:
            try:
                return 0 if self.error else function(*arguments)
            except BaseException as error:
                self.cancel(error)
                return 0
        return kind(guarded)

    def _proceed(self, _: object, stage: bytes, done: int, total: int) -> bool:
        try:
            if self.progress and not self.error:
                self.progress(decode(stage), done, total)
        except BaseException as error:
            self.cancel(error)
        return self.error is not None

    def perform(self, work: Callable[[Job], T]) -> T:
        watcher = c.em_progress(self._proceed)
        with self.context.lock:
            c.em_context_set_progress(self.context, watcher, None)
            try:
                result = work(self)
            except Error:
                if not self.error:  # else this one only says that the work was cancelled
                    raise
            finally:
                c.em_context_set_progress(self.context, None, None)
        if self.error:
            raise self.error
        return result
