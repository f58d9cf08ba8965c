"""Shorthands for goals."""

import json

import numpy as np

from corner_array._input.goal.reader import read_goal
from tests.support import invoke, write

LINES = "sector: 20\npsi: 180\nd: 0.7\nb: 0.25\n"
DIPOLES = "excitation: dipole\nsector: 20\npsi: 180\nd: 0.6\nb: 0.15\nlength: 0.45\npitch: 0.5\n"
CORNER = "excitation: dipole\ncells: 1\npsi: 90\na: 1\nb: 0.3\nlength: 0.44\n"
SINGLE = {"excitation": "dipole", "cells": 1}
RODS = {**SINGLE, "psi": 90, "a": 0.6, "rods": 7, "rod_radius": 0.01}


def text_of(keys):
    return "".join(f"{key}: {value}\n" for key, value in keys.items())


def span(low, high):
    return {"min": low, "max": high}


def decibels(power):
    return 10 * np.log10(power)


def goal(text):
    return read_goal(write(text, "goal.yaml"))


def command(text, *options, status=0):
    return invoke("design", write(text, "goal.yaml"), "-j", 1, *options, status=status)


def design(text, *options):
    return json.loads(command(text, "--json", *options).stdout)
