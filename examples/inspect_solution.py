"""Look inside a solved life-cycle economy: who borrows, and who is about to buy a first home.

Usage: python examples/inspect_solution.py [SPEC]
"""

import sys

import xarray

import housingcli

result = housingcli.solve(sys.argv[1] if len(sys.argv) > 1 else "australia-policy")
solution = result.solution

# The distribution times a policy is a total.
consumption = float((solution.mass * solution.consumption).sum())
print(f"Consumption from the arrays: {consumption:.4f}")
print(f"Consumption as reported: {result.results['consumption']:.4f}")

# Renters are those who bring no house into the period.
renters = solution.sel(house=0, drop=True)
buying = 1 - renters.tenure_probability.sel(tenure="renter", drop=True)

# Each house's first node is its borrowing limit.
owners = solution.closing_mass.sel(tenure=["occupier", "landlord"])
at_limit = owners.isel(node=0).sum(["tenure", "income_state", "house"])

by_age = xarray.Dataset(
    {
        "renters_who_buy": buying.weighted(renters.mass).mean(["income_state", "node"]),
        "owners_at_limit": at_limit / owners.sum(["tenure", "income_state", "house", "node"]),
    }
)
print(by_age.to_dataframe().round(3))
