import sys

from rhomu.cli import main

sys.exit(main())
