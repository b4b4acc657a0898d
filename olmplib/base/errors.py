"""The errors that bad input raises."""

from olmplib.base.tracebacks import brief


class InputError(ValueError):
    """Input that cannot be used. The message names the value and the cause."""

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of the stack."""
        return brief(self)


class ShortageError(InputError):
    """The lots and releases hold fewer items than the orders ask for."""

    def __init__(self, demand: float, supply: float, shortfall: float) -> None:
        super().__init__(demand, supply, shortfall)
        self.demand, self.supply, self.shortfall = demand, supply, shortfall

    def __str__(self) -> str:
        return (
            f"not enough supply: the orders need {self.demand} items and there are "
            f"{self.supply}, a shortfall of {self.shortfall}. Add lots or daily releases."
        )
