"""`python -m validation` is the `riskpath validate` command."""

from validation.cli import main

if __name__ == "__main__":
    main()
