import sys

from olmplib.cli import main

sys.exit(main())
