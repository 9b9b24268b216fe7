"""The `edgewise` command, which is the launcher that the wheel carries."""

import os
import sys

from edgewise._jvm import HOME


def main() -> None:
    os.execvp("bash", ["bash", str(HOME / "edgewise"), *sys.argv[1:]])


if __name__ == "__main__":
    main()
