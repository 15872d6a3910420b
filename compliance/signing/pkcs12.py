"""Unpacking a PKCS #12 file (RFC 7292) into its private key and its certificates."""

import hashlib
from collections.abc import Iterator

from asn1crypto import algos, cms, pkcs12
from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.padding import PKCS7
from cryptography.hazmat.primitives.serialization import Encoding, load_der_private_key
from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates

_SHA1_BLOCK_BYTES = 64


class WrongPasswordError(ValueError):
    """It is a PKCS #12 file, and the password does not open it."""


def unpack(content: bytes, password: str) -> tuple[PrivateKeyTypes | None, list[bytes]]:
    """The key, and the certificates as DER. NotImplementedError means a cipher that we cannot read."""
    pfx = pkcs12.Pfx.load(content)
    if pfx["version"].native != "v3":
        raise ValueError("not PKCS #12")
    try:
        secret, own, chain = load_key_and_certificates(content, password.encode() or None)
    except ValueError as error:
        if "asn1" not in str(error):
            raise WrongPasswordError from error
        return _unpack_leniently(pfx, password)  # the password was right, and a certificate was refused
    return secret, [link.public_bytes(Encoding.DER) for link in (own, *chain) if link]


def _unpack_leniently(pfx: pkcs12.Pfx, password: str) -> tuple[PrivateKeyTypes | None, list[bytes]]:
    secret, certificates = None, []
    for bag in _bags(pfx, password):
        kind, value = bag["bag_id"].native, bag["bag_value"]
        if kind == "cert_bag":
            certificates.append(value["cert_value"].parsed.dump())
        elif kind == "key_bag":
            secret = load_der_private_key(value.untag().dump(), None)
        elif kind == "pkcs8_shrouded_key_bag":
            plain = _decrypt(value["encryption_algorithm"], value["encrypted_data"].native, password)
            secret = load_der_private_key(plain, None)
    return secret, certificates


def _bags(pfx: pkcs12.Pfx, password: str) -> Iterator[pkcs12.SafeBag]:
    for safe in pfx.authenticated_safe:
        if isinstance(content := safe["content"], cms.EncryptedData):
            info = content["encrypted_content_info"]
            plain = _decrypt(info["content_encryption_algorithm"], info["encrypted_content"].native, password)
        else:
            plain = content.native
        yield from pkcs12.SafeContents.load(plain)


def _decrypt(how: algos.EncryptionAlgorithm, secret: bytes, password: str) -> bytes:
    """The two schemes that Windows exports: AES256-SHA256 and TripleDES-SHA1."""
    scheme = how["algorithm"].native
    cipher: algorithms.AES | TripleDES
    if scheme == "pbes2" and how.encryption_cipher == "aes":
        salt, rounds = how.kdf_salt, how.kdf_iterations
        key = hashlib.pbkdf2_hmac(how.kdf_hmac, password.encode(), salt, rounds, how.key_length)
        cipher, vector = algorithms.AES(key), how.encryption_iv
    elif scheme == "pkcs12_sha1_tripledes_3key":
        cipher, vector = TripleDES(_derive(how, password, 1)[:24]), _derive(how, password, 2)[:8]
    else:
        raise NotImplementedError(scheme)
    decryptor, unpadder = Cipher(cipher, modes.CBC(vector)).decryptor(), PKCS7(cipher.block_size).unpadder()
    return unpadder.update(decryptor.update(secret) + decryptor.finalize()) + unpadder.finalize()


def _derive(how: algos.EncryptionAlgorithm, password: str, purpose: int) -> bytes:
    """Forty bytes of the key derivation in appendix B. `purpose` is 1 for a key and 2 for a vector."""
    size = _SHA1_BLOCK_BYTES
    blocks = [
        int.from_bytes((part * size)[start : start + size])
        for part in (how.kdf_salt, f"{password}\0".encode("utf-16-be"))
        for start in range(0, len(part), size)
    ]
    derived = b""
    for _ in range(2):
        digest = bytes([purpose]) * size + b"".join(block.to_bytes(size) for block in blocks)
        for _ in range(how.kdf_iterations):
            digest = hashlib.sha1(digest).digest()
        derived += digest
        step = int.from_bytes((digest * size)[:size]) + 1
        blocks = [(block + step) % 256**size for block in blocks]
    return derived
