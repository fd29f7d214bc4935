"""`python -m fillrate.cli`, for where the `fillrate` script is not on the path."""

from ._main import main

if __name__ == "__main__":
    main()
