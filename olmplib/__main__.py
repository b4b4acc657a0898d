import sys

from olmplib.cli import command

sys.exit(command())
