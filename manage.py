#!/usr/bin/env python
"""Django's usual entry point. It is the `tonnetrace` command."""

import sys

from config.cli import main

if __name__ == "__main__":
    sys.exit(main())
