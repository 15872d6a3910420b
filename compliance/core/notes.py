"""What an import, an export or a study has to say, gathered so that each remark is made once."""

from compliance.language import listed, tr


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}
        self._in_full: set[str] = set()

    def add(self, remark: str, *names: object, in_full: bool = False) -> None:
        """`remark` is in the active language. Of the `names` it holds for, twelve show unless `in_full`."""
        if in_full:
            self._in_full.add(remark)
        self._names.setdefault(remark, {}).update(dict.fromkeys(map(str, names)))

    def texts(self) -> list[str]:
        texts = []
        for remark, names in self._names.items():
            shown = listed(names, len(names) if remark in self._in_full else 12)
            texts.append(tr("{remark} Affects: {names}.", remark=remark, names=shown) if names else remark)
        return texts

    def as_lists(self, most: int = 6) -> list[str]:
        """For remarks that have no full stop: each is followed by a colon and up to `most` of its names."""
        return [f"{remark}: {listed(names, most)}." for remark, names in self._names.items()]
