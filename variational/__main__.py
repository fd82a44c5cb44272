"""`python -m variational` is the `riskpath` command."""

from variational.cli import main

if __name__ == "__main__":
    main()
