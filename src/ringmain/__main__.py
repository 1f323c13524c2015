"""Runs the command line as `python -m ringmain`."""

from ringmain.cli import main

raise SystemExit(main())
