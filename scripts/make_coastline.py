"""Makes the coastline that the maps draw, from the Natural Earth 1:50m land in npm's world-atlas.

npm pack world-atlas@2.0.2
python scripts/make_coastline.py world-atlas-2.0.2.tgz
"""

import json
import sys
import tarfile
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[1] / "etl" / "windetl" / "rendering" / "charts" / "coastline"
CREDIT = """coastline.npz is made by scripts/make_coastline.py from the 1:50m land of Natural Earth (public domain,
naturalearthdata.com), as packaged in world-atlas {version} under this licence:

"""


def main(archive: Path) -> None:
    """Write each line's points as steps in hundredths of a degree, which compress well, and the lines' lengths."""
    with tarfile.open(archive) as package:
        topology, metadata, licence = (
            package.extractfile(f"package/{name}").read() for name in ("land-50m.json", "package.json", "LICENSE")
        )
    land = json.loads(topology)
    lines = []
    for arc in land["arcs"]:
        points = np.cumsum(arc, axis=0) * land["transform"]["scale"] + land["transform"]["translate"]
        # Lines that cross the date line are cut there. The ring that closes Antarctica round the pole is no coast.
        parts = np.split(points, np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180) + 1)
        lines += [np.rint(100 * part) for part in parts if len(part) > 1 and part[:, 1].max() > -89]
    FOLDER.mkdir(exist_ok=True)
    # A step of more than 327° wraps round in 16 bits, and wraps back when the steps are summed in 16 bits.
    steps = np.diff(np.concatenate(lines).astype(np.int16), axis=0, prepend=np.int16(0))
    np.savez_compressed(FOLDER / "coastline.npz", steps=steps.T.copy(), lengths=[len(line) for line in lines])
    credit = CREDIT.format(version=json.loads(metadata)["version"])
    (FOLDER / "LICENSE").write_text(credit + licence.decode(), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
