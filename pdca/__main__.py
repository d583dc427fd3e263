"""``python -m pdca`` is the ``pdca`` command."""

import sys

from pdca.cli import main

if __name__ == "__main__":
    sys.exit(main())
