import sys

from pdsc.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
