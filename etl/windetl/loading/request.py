"""What a load is asked to do."""

from dataclasses import dataclass, field

from windetl.loading.kinds import find_kind
from windetl.loading.sites import check_name
from windetl.readers.model import ReadOptions


@dataclass(frozen=True)
class LoadRequest:
    """What to load a file as. With `supersede`, a file replaces all that was loaded from its path before."""

    kind: str
    site: str | None = None
    dataset: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    supersede: bool = False

    def check(self) -> None:
        """Refuse a request that no file could satisfy."""
        find_kind(self.kind)
        if self.kind == "reanalysis":
            check_name(self.dataset, "dataset")
        if self.kind != "reanalysis" or self.site is not None:
            check_name(self.site, "site")
