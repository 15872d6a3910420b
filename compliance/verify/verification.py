"""The separate answers about a report: intact, signed by whom, trusted, and true to its submission."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from compliance.core.text import read_bytes
from compliance.signing.certificates import read_certificates
from compliance.signing.seal import Seal, detached_seal, pdf_attachment, pdf_seal
from compliance.signing.trust import Standing, standing_of
from compliance.verify.recheck import Inputs, Recheck, recheck
from compliance.verify.stored import StoredReport, read_stored

_ATTACHMENT = "report.json"


@dataclass(frozen=True)
class Verification:
    seal: Seal
    standing: Standing | None = None
    report: StoredReport | None = None  # never that of an altered file
    recheck: Recheck | None = None
    later_standings: tuple[Standing, ...] = ()  # of `seal.additions.signers`

    @property
    def trusted(self) -> bool:
        return self.standing in ("certificate", "authority")

    @property
    def outcome(self) -> str:
        again = self.recheck
        if self.seal.integrity != "intact" or (
            again and (again.changed_files or again.results == "different")
        ):
            return "rejected"
        if not self.trusted:
            return "untrusted"
        if again and again.results == "inconclusive":
            return "inconclusive"
        return "cosigned" if self.seal.additions.signers else "verified"


def verify_report(path: Path, trust: Sequence[Path], inputs: Inputs | None) -> Verification:
    trusted = [certificate for file in trust for certificate in read_certificates(file)]
    seal, content = _open(path.with_suffix("") if path.suffix.lower() == ".p7s" else path)
    if seal.integrity not in ("intact", "unsigned"):
        return Verification(seal)
    report = read_stored(content, str(path))
    standing = standing_of(seal.signer, trusted) if seal.signer else None
    later = tuple(standing_of(signer, trusted) for signer in seal.additions.signers)
    return Verification(seal, standing, report, recheck(report, inputs) if inputs else None, later)


def _open(path: Path) -> tuple[Seal, bytes | None]:
    """The state of the signature, and the report's JSON."""
    content = read_bytes(path)
    if not content.startswith(b"{"):
        attached = pdf_attachment(content, _ATTACHMENT)
        was_attached = b"/EmbeddedFile" in content and _ATTACHMENT.encode() in content  # now broken
        if attached or was_attached:
            return pdf_seal(content), attached
    signature = path.with_name(f"{path.name}.p7s")
    if signature.is_file():
        return detached_seal(content, read_bytes(signature)), content
    return Seal("unsigned"), content
