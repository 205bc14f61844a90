import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

from rhomu import Q

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests" / "samples"
LAYOUTS = ROOT / "tests" / "readers" / "layouts"
SHARED = Path(os.environ.get("RHOMU_SHARED", ROOT.parent / "shared"))
THERMOML, MEASUREMENTS = SHARED / "samples" / "thermoml", SHARED / "measurements"
needs_thermoml = pytest.mark.skipif(not THERMOML.is_dir(), reason="the ThermoML samples are not redistributed")
needs_measurements = pytest.mark.skipif(not MEASUREMENTS.is_dir(), reason="the measurements are not redistributed")
beyond_range = pytest.mark.filterwarnings("ignore::rhomu.RangeWarning")


def kelvin(values):
    return Q(np.asarray(values, dtype=float), "K")


def aad(calculated, measured):
    return 100 * np.mean(np.abs(np.asarray(calculated) / np.asarray(measured) - 1))


def python(code, *arguments, timeout=200, **environment):
    """The output of code in a process of its own."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=timeout, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def table(folder, text, name="data.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(textwrap.dedent(text).lstrip("\n").encode(encoding))
    return path
