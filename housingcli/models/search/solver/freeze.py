"""Why a market has no sales."""

from housingcli.errors import SolverError
from housingcli.models.search.solver.equilibrium import Equilibrium


def freeze_error(frozen: Equilibrium) -> SolverError:
    """The cause of a freeze, read from what buyers bid and sellers ask."""
    given, policy = frozen.spec.parameters, frozen.spec.policy
    buyers, sellers = frozen.quarter.buyers, frozen.quarter.sellers
    bid = float(buyers.shares @ buyers.reservation)
    ask = float(sellers.shares @ sellers.reservation)
    owning = given.interest_rate * bid + frozen.economy.maintenance + policy.owner_tax
    if bid * (1 + policy.transaction_tax) >= ask:
        cause = (
            "Buyers would part with enough, but the transaction tax takes the gain from a sale. "
            "Try a lower transaction_tax."
        )
    elif owning < given.rent and ask > given.borrowing_limit:
        cause = (
            f"At the bid, interest and upkeep cost {owning:.3g} a quarter against a rent of "
            f"{given.rent:.3g}, so owners keep their houses, and buyers do not save the gap "
            f"between the ask and the borrowing limit of {given.borrowing_limit:.4g}. Try a higher "
            "maintenance or borrowing_limit; calibration.economy sets both to suit the interest "
            "rate and rent."
        )
    else:
        cause = (
            "Owning is worth too little to buyers for them to save the down payment. Try a higher "
            "borrowing_limit or renting_disutility."
        )
    return SolverError(
        f"On average sellers ask {ask:.3g} quarterly incomes, and buyers bid {bid:.3g}. {cause}"
    )
