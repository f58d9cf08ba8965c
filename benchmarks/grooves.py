from tests.studies.grooves import *  # noqa: F403
