"""Keys, signatures and trust. Nothing here touches the network or the system's certificates."""

import logging
import warnings

from asn1crypto.x509 import NotReallyTeletexString

# pyHanko warns of an algorithm that we never use, and logs a traceback for each fault that we explain.
warnings.filterwarnings("ignore", "DSA is deprecated", module=r"pyhanko.*")
# Authorities often export BER, or serial numbers out of range. Both read well.
warnings.filterwarnings("ignore", module=r"compliance\.signing\.pkcs12")
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())

# pyHanko compares names through asn1crypto, whose cp1252 fails on a T61String with Á or Í in UTF-8.
NotReallyTeletexString._decoding_encoding = "latin-1"
