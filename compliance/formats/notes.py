"""What an import or an export has to say, gathered so that each remark is made once."""

from compliance.language import listed, tr


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, remark: str, *names: object) -> None:
        """`remark` is in the active language, and `names` are those it holds for."""
        self._names.setdefault(remark, {}).update(dict.fromkeys(map(str, names)))

    def texts(self) -> list[str]:
        return [
            tr("{remark} Affects: {names}.", remark=remark, names=listed(names, 12)) if names else remark
            for remark, names in self._names.items()
        ]
