"""brightwind's long-term mean of its demo mast, by daily least squares on the best of four nodes.

Takes the folder of its demo data.
"""

import sys
from pathlib import Path

import brightwind

folder = Path(sys.argv[1])
mast = brightwind.load_csv(str(folder / "demo_data.csv"))
mast = brightwind.apply_cleaning(mast, str(folder / "demo_cleaning_file.csv"))
fits = []
for path in sorted(folder.glob("MERRA-2_*.csv")):
    fit = brightwind.Correl.OrdinaryLeastSquares(brightwind.load_csv(str(path))["WS50m_m/s"], mast["Spd80mN"], "1D")
    fit.run(show_params=False)
    fits.append(fit)
best = max(fits, key=lambda fit: fit.params["r2"])
print(f"{best.synthesize().mean().iloc[0]:.2f} m/s")
