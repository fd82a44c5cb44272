"""What `Derivation.verify` raises."""


class ProofError(ArithmeticError):
    """An equation of a derivation does not follow from the steps before it.

    `Derivation.verify` raises this.

    Examples
    --------
    >>> issubclass(ProofError, ArithmeticError)
    True
    """
