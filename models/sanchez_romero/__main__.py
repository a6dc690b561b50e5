"""The command line of the Spanish economy."""

import sys

from models.sanchez_romero.demography.command import add_verb
from models.sanchez_romero.parameters import ECONOMY, Parameters
from models.toolkit import CommandLine

cli = CommandLine(ECONOMY, "models.sanchez_romero", Parameters)
add_verb(cli)

if __name__ == "__main__":
    sys.exit(cli.main())
