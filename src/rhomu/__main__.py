"""`python -m rhomu` runs the command line."""

import sys

from rhomu.cli import main

sys.exit(main())
