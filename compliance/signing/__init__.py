"""Keys, signatures and trust. Nothing here touches the network or the system's certificates."""

import logging
import warnings

# pyHanko warns of an algorithm that we never use, and logs a traceback for each fault that we explain.
warnings.filterwarnings("ignore", "DSA is deprecated", module=r"pyhanko.*")
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
