"""Words that engineers use for our names, and for what is not modelled. None is accepted."""

from dataclasses import dataclass

from ..._keys import KEYS


@dataclass(frozen=True)
class Usage:
    words: str
    """Separated by blanks. Letter case, underscores and hyphens do not count."""
    names: str = ""
    """What they may stand for. The first that is allowed in the place is offered."""
    remark: str = ""
    """What else to know. It stands alone if there are no names."""


USAGES = (
    *(Usage(key.spellings, key.name, key.remark) for key in KEYS.values()),
    Usage(
        "element_spacing", "d", 'From the vertex to the wire is "b", and along a groove "pitch".'
    ),
    Usage(
        "groove_density lines_per_mm grooves_per_mm line_density", "d", "It is 1 over the density."
    ),
    Usage(
        "parabola parabolic focal_length focus f/d curvature bend_radius",
        "profile",
        "Give the curve as points [x, y].",
    ),
    Usage(
        "yagi director directors parasitic parasitics reflectors rod_positions",
        "rods",
        "List each rod as [x, y, length].",
    ),
    Usage(
        "mesh mesh_size wire_mesh grid grille netting",
        "rod_spacing",
        "That is for upright rods. A mesh finer than a tenth of a wavelength acts as a solid "
        'sheet, which needs only "height". The solver picks its own mesh to meet "tolerance".',
    ),
    Usage("half_length arm_length", "length", "It is the whole length, so double the value."),
    Usage("awg gauge wire_gauge", "diameter", "Give it as a length."),
    Usage(
        "elements num_elements n_elements number_of_elements dipoles ports",
        "cells",
        'Each groove has "rows" dipoles. Elements with no feed are "rods".',
    ),
    Usage(
        "wavelength wavelengths lambda lambda0 wl λ",
        "frequency",
        "It is 299.792458 MHz over the wavelength in metres. Without it, lengths are in "
        "wavelengths.",
    ),
    Usage(
        "theta theta0 θ θ0 scan scan_angle scan_angles steer steering steering_angle beam_angle "
        "azimuth azimuth0 az incidence incidence_angle incident_angle angle_of_incidence aoi",
        "phi0 sector",
    ),
    Usage("scan_range scan_sector scan_limit max_scan field_of_view fov coverage", "sector phi0"),
    Usage(
        "elevation el el0 tilt downtilt uptilt beam_tilt electrical_tilt elevation_angle",
        "elevation0 elevation_sector",
    ),
    Usage("weights weight port_weights amplitudes excitations voltages emf", "weights taper"),
    Usage(
        "phase phases",
        "weights taper",
        'A weight may be complex, as "1@90". "phi0" steers the beam.',
    ),
    Usage("segments resolution", "tolerance", "The solver picks the mesh to meet it."),
    # Goals.
    Usage("gain dbi target_gain", "min_gain"),
    Usage("minimise smallest objective", "minimize"),
    Usage("isolation", "min_isolation isolation_db coupling"),
    Usage("xpd", "min_xpd xpd_sector"),
    Usage("axial_ratio ar", "max_axial_ratio axial_ratio"),
    Usage("upper_side_lobe usls", "max_upper_side_lobe upper_side_lobe"),
    Usage("sll sidelobe sidelobes side_lobe_level", "side_lobe taper"),
    Usage("vswr swr max_swr", "max_vswr vswr reflection"),
    Usage(
        "s11 gamma γ reflection return_loss max_s11 min_return_loss", "max_reflection reflection"
    ),
    Usage("grating_lobe grating_lobes", "max_grating_lobe"),
    Usage("depth groove_depth", "max_depth"),
    Usage(
        "depth groove_depth", "", 'The depth follows from "psi" and "d": (d - base)/2 cot(psi/2).'
    ),
    # Inside a range.
    Usage("start from low first begin", "min start"),
    Usage("stop to end high last", "max stop"),
    Usage("min", "start"),
    Usage("max", "stop"),
    Usage("n count points steps", "num"),
    Usage("by delta increment", "step"),
    # Results.
    Usage("z zin z_in input_impedance active_impedance", "impedance"),
    Usage("s s_parameters s_matrix sparams s21 coupling", "scattering impedance_matrix"),
    Usage("resistance reactance", "impedance"),
    Usage("cell dipole wire", "port cell"),
    Usage("hpbw", "beamwidth"),
    Usage("fb f/b fbr", "front_to_back"),
    Usage("dbi gain_dbi realised_gain realized_gain", "gain"),
    # Outside the model.
    Usage(
        "blaze blaze_angle asymmetry",
        remark="A blaze angle is not supported: grooves are symmetric, so each face slopes by "
        '90° - "psi"/2.',
    ),
    Usage(
        "conductivity sigma material metal loss losses resistivity thickness sheet_thickness",
        remark="This is not supported: the metal is a perfect conductor with no thickness.",
    ),
    Usage(
        "permittivity epsilon epsilon_r eps_r er dielectric substrate radome loss_tangent "
        "refractive_index coating",
        remark="Dielectrics are not supported: the antenna is in free space.",
    ),
    Usage(
        "ground soil mast height_above_ground",
        remark="A ground is not supported: the antenna is in free space.",
    ),
    Usage(
        "patch slot horn monopole helix",
        remark='Such elements are not supported: an element is made of straight "wires".',
    ),
    Usage("unit units", remark='Write the unit after each value, as in "d: 75 mm".'),
    Usage("output out file jobs workers", remark="This is an option of the command: -o or -j."),
)

UNIT_ENDINGS = ("deg", "degrees", "rad", "m", "cm", "mm", "um", "in", "hz", "mhz", "ghz", "ohm")
"""As in freq_mhz."""

GOAL_ONLY = (
    *("sector", "elevation_sector", "min_resistance"),
    *("max_reflection", "max_vswr", "max_grating_lobe", "max_depth"),
    *("beamwidth", "min_front_to_back", "max_side_lobe", "build_error"),
    *("min_gain", "minimize", "min_isolation", "min_xpd", "max_axial_ratio", "max_upper_side_lobe"),
)
SWEEP_ONLY = (
    *("phi0", "weights", "dead", "Q", "tolerance", "save"),
    *("pattern_angles", "pattern_elevations", "current_points"),
)
