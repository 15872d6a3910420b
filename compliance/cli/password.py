"""A key's password: from the environment or a prompt, never from a flag that history would keep."""

import os
import sys
from contextlib import suppress
from getpass import getpass

from compliance.language import tr
from compliance.problems import InputError

VARIABLE = "COMPLIANCE_KEY_PASSWORD"


def key_password() -> str:
    if VARIABLE in os.environ:
        return os.environ[VARIABLE]
    return _ask(tr("Password of the key:"))


def new_password() -> str:
    """A password for a new key. Typed, it is asked twice."""
    from compliance.signing.keys import check_password

    password = key_password()
    source = VARIABLE if VARIABLE in os.environ else tr("Password")
    check_password(password, source)
    if VARIABLE not in os.environ and _ask(tr("The same password again:")) != password:
        raise InputError.at(source, tr("The two passwords differ. Try again."))
    return password


def _ask(prompt: str) -> str:
    with suppress(EOFError):
        if _has_keyboard():
            return getpass(f"{prompt} ")
    message = tr("The key needs a password, and none could be asked for. Set this variable to it.")
    raise InputError.at(VARIABLE, message)


def _has_keyboard() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":  # NUL passes for a terminal there, and a prompt would wait for ever
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True
