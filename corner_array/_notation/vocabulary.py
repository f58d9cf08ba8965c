"""Words that engineers use for our names, and for what is not modelled. None is accepted."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Usage:
    words: str
    """Separated by blanks. Letter case, underscores and hyphens do not count."""
    names: str = ""
    """What they may stand for. The first that is allowed in the place is offered."""
    remark: str = ""
    """What else to know. It stands alone if there are no names."""


USAGES = (
    Usage(
        "angle corner_angle apex_angle groove_angle opening_angle vertex_angle included_angle "
        "wedge_angle aperture_angle reflector_angle corner apex alpha α",
        "psi",
    ),
    Usage(
        "spacing element_spacing",
        "d",
        'From the vertex to the wire is "b", and from dipole to dipole along a groove is "pitch".',
    ),
    Usage(
        "period periodicity groove_spacing groove_width groove_period cell_size cell_width dx "
        "aperture aperture_width width lattice grating_period x_spacing",
        "d",
    ),
    Usage(
        "groove_density lines_per_mm grooves_per_mm line_density", "d", "It is 1 over the density."
    ),
    Usage(
        "side side_length sides face face_length reflector_length sheet_length plate_length "
        "wall_length slant slant_length",
        "a",
    ),
    Usage("height h", "b", "The screen is endless along the grooves; export takes a --height."),
    Usage(
        "wire_height dipole_height feed_height distance vertex_distance apex_distance s standoff "
        "feed_distance dipole_distance feed_spacing dipole_spacing vertex_spacing",
        "b",
    ),
    Usage("l dipole_length wire_length element_length", "length"),
    Usage("half_length arm_length", "length", "It is the whole length, so double the value."),
    Usage("wire_radius dipole_radius element_radius r rho ρ", "radius"),
    Usage(
        "diameter dia wire_diameter dipole_diameter element_diameter tube_diameter wire_thickness",
        "radius",
        "Give half the diameter.",
    ),
    Usage("awg gauge wire_gauge", "radius", "Give it as a length."),
    Usage("feed_gap gap_width port_width", "gap"),
    Usage("dz dy row_spacing row_pitch vertical_spacing z_spacing stacking_distance", "pitch"),
    Usage("n num_cells n_cells grooves num_grooves n_grooves columns nx array_size", "cells"),
    Usage(
        "elements num_elements n_elements number_of_elements dipoles ports",
        "cells",
        'Each groove has "rows" dipoles.',
    ),
    Usage("m num_rows n_rows nz ny bays dipoles_per_groove", "rows"),
    Usage(
        "z0 zo zref z_feed impedance feed_impedance source_impedance reference_impedance "
        "port_impedance characteristic_impedance line_impedance resistance load ohms",
        "feed",
    ),
    Usage("f f0 fc band bandwidth frequencies center_frequency centre_frequency", "frequency"),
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
    Usage("elevation el el0 tilt downtilt elevation_angle", "elevation0 elevation_sector"),
    Usage("weights weight weighting window amplitudes illumination", "taper"),
    Usage("phase phases", "taper", 'A weight may be complex, as "1@90". "phi0" steers the beam.'),
    Usage("sll sidelobe sidelobes side_lobe_level", "side_lobe taper"),
    Usage("row_weights elevation_taper", "row_taper"),
    Usage("tol accuracy precision error eps", "tolerance"),
    Usage(
        "segments mesh mesh_size resolution", "tolerance", "The solver picks the mesh to meet it."
    ),
    Usage("source element antenna type", "excitation"),
    Usage("results outputs keep", "save"),
    Usage("title label", "name"),
    Usage("angles pattern cut", "pattern_angles"),
    Usage("elevations", "pattern_elevations"),
    Usage("vswr swr max_swr", "max_vswr vswr reflection"),
    Usage(
        "s11 gamma γ reflection return_loss max_s11 min_return_loss", "max_reflection reflection"
    ),
    Usage("grating_lobe grating_lobes", "max_grating_lobe"),
    Usage("depth groove_depth", "max_depth"),
    Usage("depth groove_depth", "", 'The depth follows from "psi" and "d": (d/2) cot(psi/2).'),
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
        "polarization polarisation pol te tm",
        remark="A choice of polarisation is not supported: the electric field always lies along "
        "the grooves.",
    ),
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
        "reflector_height screen_height sheet_height groove_length",
        remark="This is not supported: the screen is endless along the grooves. To check a real "
        "height, export a NEC-2 deck with --height.",
    ),
    Usage(
        "patch slot horn monopole yagi loop director directors",
        remark="Such elements are not supported: the sources are line currents or dipoles.",
    ),
    Usage("unit units", remark='Write the unit after each value, as in "d: 75 mm".'),
    Usage("output out file jobs workers", remark="This is an option of the command: -o or -j."),
)

UNIT_ENDINGS = ("deg", "degrees", "rad", "m", "cm", "mm", "um", "in", "hz", "mhz", "ghz", "ohm")
"""As in freq_mhz."""

GOAL_ONLY = (
    *("sector", "elevation_sector", "min_resistance"),
    *("max_reflection", "max_vswr", "max_grating_lobe", "max_depth"),
)
SWEEP_ONLY = (
    *("phi0", "elevation0", "Q", "tolerance", "save"),
    *("pattern_angles", "pattern_elevations", "current_points"),
)
