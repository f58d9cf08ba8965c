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
        'From the vertex to the wire is "b", from dipole to dipole along a groove is "pitch", and '
        'from rod to rod is "rod_spacing".',
    ),
    Usage(
        "period periodicity groove_spacing groove_width groove_period cell_size cell_width dx "
        "aperture aperture_width opening lattice grating_period x_spacing",
        "d",
    ),
    Usage(
        "groove_density lines_per_mm grooves_per_mm line_density", "d", "It is 1 over the density."
    ),
    Usage(
        "side side_length sides face face_length reflector_length sheet_length plate_length "
        "wall_length slant_length slant_height",
        "a",
    ),
    Usage(
        "trough trough_width floor floor_width bottom bottom_width base_width back back_width "
        "back_plate flat flat_width apex_width truncation truncated trapezoid",
        "base",
    ),
    Usage(
        "wall walls wall_height side_wall side_walls side_wall_height rim rim_height lip lips "
        "lip_height flange flanges fences fence_height baffle baffles septum fin fins skirt "
        "tray tray_depth wing wings",
        "fence",
    ),
    Usage("points shape outline contour polyline vertices cross_section", "profile"),
    Usage(
        "parabola parabolic focal_length focus f/d curvature bend_radius",
        "profile",
        "Give the curve as points [x, y].",
    ),
    Usage(
        "h tall reflector_height screen_height sheet_height panel_height plate_height "
        "groove_length rod_length rod_height",
        "height",
        'From the vertex to the wire is "b".',
    ),
    Usage(
        "w total_width overall_width reflector_width screen_width sheet_width panel_width "
        "plate_width",
        "width",
        'One groove\'s width is "d".',
    ),
    Usage("rod bars tubes wires spines rod_count num_rods n_rods number_of_rods", "rods"),
    Usage(
        "yagi director directors parasitic parasitics reflectors rod_positions",
        "rods",
        "List each rod as [x, y, length].",
    ),
    Usage("rod_pitch rod_gap rod_distance bar_spacing grid_spacing wire_spacing", "rod_spacing"),
    Usage(
        "mesh mesh_size wire_mesh grid grille netting",
        "rod_spacing",
        "That is for upright rods. A mesh finer than a tenth of a wavelength acts as a solid "
        'sheet, which needs only "height". The solver picks its own mesh to meet "tolerance".',
    ),
    Usage("rod_dia rod_thickness rod_size bar_diameter", "rod_diameter"),
    Usage("slant_angle dipole_angle rotation roll skew orientation pol_angle", "slant"),
    Usage(
        "wire_height dipole_height feed_height distance vertex_distance apex_distance s standoff "
        "feed_distance dipole_distance feed_spacing dipole_spacing vertex_spacing",
        "b",
    ),
    Usage("l dipole_length wire_length element_length", "length"),
    Usage("half_length arm_length", "length", "It is the whole length, so double the value."),
    Usage("wire_radius dipole_radius element_radius r rho ρ", "radius"),
    Usage(
        "dia wire_diameter dipole_diameter element_diameter tube_diameter wire_thickness",
        "diameter",
    ),
    Usage("awg gauge wire_gauge", "diameter", "Give it as a length."),
    Usage("feed_gap gap_width port_width", "gap"),
    Usage("dz dy row_spacing row_pitch vertical_spacing z_spacing stacking_distance", "pitch"),
    Usage("n num_cells n_cells grooves num_grooves n_grooves columns nx array_size", "cells"),
    Usage(
        "elements num_elements n_elements number_of_elements dipoles ports",
        "cells",
        'Each groove has "rows" dipoles. Elements with no feed are "rods".',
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
    Usage(
        "elevation el el0 tilt downtilt uptilt beam_tilt electrical_tilt elevation_angle",
        "elevation0 elevation_sector",
    ),
    Usage("weighting window illumination", "taper"),
    Usage("weights weight port_weights amplitudes excitations voltages emf", "weights taper"),
    Usage("failed failures dead_ports dead_elements off disabled terminated undriven", "dead"),
    Usage(
        "phase phases",
        "weights taper",
        'A weight may be complex, as "1@90". "phi0" steers the beam.',
    ),
    Usage("sll sidelobe sidelobes side_lobe_level", "side_lobe taper"),
    Usage("row_weights elevation_taper", "row_taper"),
    Usage("tol accuracy precision error eps", "tolerance"),
    Usage("segments resolution", "tolerance", "The solver picks the mesh to meet it."),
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
        "polarization polarisation pol te tm horizontal vertical",
        remark='The polarisation is set by "slant": 0 is along the grooves, and 90 across them. A '
        'slant needs a "height", since it is not supported on an endless screen.',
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
        "patch slot horn monopole loop",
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
    *("beamwidth", "min_front_to_back", "max_side_lobe", "build_error"),
)
SWEEP_ONLY = (
    *("phi0", "weights", "dead", "Q", "tolerance", "save"),
    *("pattern_angles", "pattern_elevations", "current_points"),
)
