from tests.studies.grooves import *  # noqa: F403

ringing_groove = resonant_groove  # noqa: F405
