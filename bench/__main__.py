import sys

from tagbench.cli import main

sys.exit(main())
