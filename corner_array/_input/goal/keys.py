"""The table of a goal's keys: its own rows, and those that it shares with a sweep."""

from ..._keys import KEYS, LENGTH, Key
from ..notation.vocabulary import SWEEP_ONLY

# fmt: off
WANTED = (
    Key("min_gain", "least realised gain", "as 13 dBi [none]"),
    Key("minimize", "size to minimise in place of maximising the gain",
        ": area or depth; needs min_gain"),
    Key("sector", "largest scan angle", "±; not needed with cells: 1", "degree", example=20),
    Key("elevation_sector", "largest elevation from the tilt", "± [0]", "degree"),
    Key("max_reflection", "limit on |Γ|", "as 0.3 or -10 dB [1/3]"),
    Key("max_vswr", "limit on the VSWR", "in place of max_reflection"),
    Key("min_isolation", "least isolation between the inputs", "in dB, with crossed: dual"),
    Key("min_xpd", "least cross-polar discrimination", "in dB, within ±60°"),
    Key("max_axial_ratio", "limit on the axial ratio", "in dB, with crossed: rhcp or lhcp"),
    Key("max_depth", "limit on a groove's whole depth", "[none]", LENGTH),
    Key("build_error", "error in b and the length",
        ": the gain and the limits are the worst with each this far off [0]", LENGTH),
)
OF_ONE_GROOVE = (
    Key("beamwidth", "range of the beamwidth in phi", "as {min: 62, max: 68} or 65 ± 3"),
    Key("min_front_to_back", "least front-to-back ratio", "as 25 dB"),
    Key("max_side_lobe", "limit on side lobes", "in both cuts, as -15 dB"),
    Key("max_upper_side_lobe", "limit on the first side lobe above the beam", "as -18 dB"),
)
OF_AN_ARRAY = (
    Key("max_grating_lobe", "limit on grating lobes", "against the beam, as -15 dB [no lobe]"),
    Key("min_resistance", "least resistance of line currents", "in ohms a wavelength [100]"),
)
# fmt: on

SHARED = tuple(key for key in KEYS.values() if key.name not in (*SWEEP_ONLY, "polarization"))

GOAL_KEYS = {key.name: key.meaning for key in (*WANTED, *OF_ONE_GROOVE, *OF_AN_ARRAY, *SHARED)}
