"""Zip archives, which is what both a zipped submission and an .xlsx are, opened within limits."""

import io
import lzma
import struct
import zipfile
import zlib

from compliance.language import tr
from compliance.problems import InputError

MAX_UNPACKED_BYTES = 2**30
MAX_MEMBERS = 10_000
_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError, ValueError)


class Archive:
    def __init__(self, content: bytes, name: str, limit_bytes: int = MAX_UNPACKED_BYTES) -> None:
        self.name = name
        if content.count(b"PK\x01\x02") > MAX_MEMBERS:  # counted before any is listed
            message = tr("It holds over {limit} files. Remove what is not needed.", limit=MAX_MEMBERS)
            raise InputError.at(name, message)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (*_FAULTS, NotImplementedError) as error:
            raise damaged(name) from error
        self.members = [member for member in self._zip.infolist() if not member.filename.endswith("/")]
        if sum(member.file_size for member in self.members) > limit_bytes:
            message = tr(
                "Unpacked, it is over the limit of {limit} MB. Split it, or remove what is not needed.",
                limit=limit_bytes // 2**20,
            )
            raise InputError.at(name, message)

    def read(self, member: zipfile.ZipInfo) -> bytes:
        # Other methods unpack without bound before the stated size can be checked.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = tr("It has a password or an unusual compression. Save it again without them.")
            raise InputError.at(self.name, message)
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except (*_FAULTS, NotImplementedError, OverflowError) as error:
            raise damaged(self.name) from error


def damaged(name: str) -> InputError:
    return InputError.at(name, tr("The file is damaged or cut short. Save or download it again."))
