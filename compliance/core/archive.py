"""Zip archives, which is what both a zipped submission and an .xlsx are, opened within limits."""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

from compliance.language import tr
from compliance.problems import InputError

MAX_UNPACKED_BYTES = 2**30
MAX_MEMBERS = 10_000
_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError, ValueError)


class Archive:
    def __init__(self, content: bytes, name: str, limit_bytes: int = MAX_UNPACKED_BYTES) -> None:
        self.name, self._content = name, content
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
        if sum(member.compress_size for member in self.members) > len(content):  # they overlap
            raise damaged(name)

    def read(self, member: zipfile.ZipInfo) -> bytes:
        if not _is_readable(member):
            message = tr("It has a password or an unusual compression. Save it again without them.")
            raise InputError.at(self.name, message)
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except (*_FAULTS, NotImplementedError, OverflowError) as error:
            raise damaged(self.name) from error

    def start(self, member: zipfile.ZipInfo) -> bytes:
        """A member's first bytes. None at all if it is faulty: that is told when it is read."""
        try:
            with self._zip.open(member) as stream:
                return stream.read(100) if _is_readable(member) else b""
        except (*_FAULTS, RuntimeError, OverflowError):
            return b""

    def pieces(self, member: zipfile.ZipInfo, size: int) -> Iterator[bytes]:
        """A large member, unpacked at most `size` bytes at a time. Its checksum is tested at the end."""
        if member.compress_type != zipfile.ZIP_DEFLATED or not _is_readable(member):
            whole = self.read(member)
            yield from (whole[at : at + size] for at in range(0, len(whole), size))
            return
        fast = _fast_zlib()
        inflater, checksum, left = fast.decompressobj(-zlib.MAX_WBITS), 0, member.file_size
        try:
            self._zip.open(member).close()  # it checks the member's header
            packed, step = self._packed(member), size // 8 + 1
            for at in range(0, len(packed), step):
                piece = inflater.decompress(packed[at : at + step], size)
                while piece and (left := left - len(piece)) >= 0:
                    checksum = fast.crc32(piece, checksum)
                    yield piece
                    piece = b"" if inflater.eof else inflater.decompress(inflater.unconsumed_tail, size)
                if inflater.eof or left < 0:
                    break
        except (*_FAULTS, NotImplementedError, OverflowError, fast.error) as error:
            raise damaged(self.name) from error
        if left or checksum != member.CRC or not inflater.eof:
            raise damaged(self.name)

    def repacked(self, members: Mapping[str, zipfile.ZipInfo | bytes]) -> bytes:
        """A zip of these members, or new contents, with the plainest headers. Nothing is unpacked.

        Zip libraries disagree on extra fields, such as a member's times, and on damaged headers. Given this,
        another library reads just what we do.
        """
        body, listing = io.BytesIO(), io.BytesIO()
        for name, member in members.items():
            if isinstance(member, bytes):
                data, method, checksum, size = memoryview(member), 0, zlib.crc32(member), len(member)
            elif _is_readable(member):
                data, method = self._packed(member), member.compress_type
                checksum, size = member.CRC, member.file_size
            else:
                continue
            path = name.encode()
            # Version 2.0, names in UTF-8, 1 January 1980, no extra field.
            header = struct.pack("<5H3I2H", 20, 0x800, method, 0, 33, checksum, len(data), size, len(path), 0)
            listing.write(b"PK\1\2\x14\0" + header + struct.pack("<10xI", body.tell()) + path)
            body.writelines([b"PK\3\4", header, path, data])
        count = sum(isinstance(member, bytes) or _is_readable(member) for member in members.values())
        end = struct.pack("<4s4x2H2I2x", b"PK\5\6", count, count, listing.tell(), body.tell())
        body.writelines([listing.getvalue(), end])
        return body.getvalue()

    def _packed(self, member: zipfile.ZipInfo) -> memoryview:
        start = member.header_offset + 30  # then come the name and the extra fields
        start += sum(struct.unpack_from("<2H", self._content, start - 4))
        return memoryview(self._content)[start : start + member.compress_size]


def _is_readable(member: zipfile.ZipInfo) -> bool:
    """Whether the member is unencrypted, and is stored or deflated.

    Other compression methods could unpack without limit before the stated size is checked.
    """
    return not member.flag_bits & 1 and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def _fast_zlib() -> Any:
    """ISA-L inflates faster than zlib, but is built only for the usual processors."""
    try:
        from isal import isal_zlib
    except ImportError:
        return zlib
    return isal_zlib


def damaged(name: str) -> InputError:
    return InputError.at(name, tr("The file is damaged or cut short. Save or download it again."))
