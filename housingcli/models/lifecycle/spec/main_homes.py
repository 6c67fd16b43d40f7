"""The answer to a spec that asks for a tax on gains from main homes, which the model lacks."""

import difflib
import re
from collections.abc import Collection

from housingcli.errors import InputError

_GAINS = re.compile(r"gain|cgt|exempt|exclusion", re.IGNORECASE)
_MAIN_HOME = re.compile(r"home|own|occup|main|primary|principal|residen|family", re.IGNORECASE)
_ONLY_MAIN_HOME = re.compile(
    r"ppor|(main|primary|principal|private).?(home|residen)", re.IGNORECASE
)
_ANY_GAINS = re.compile(r"gain|cgt", re.IGNORECASE)
_KEYS_ON_GAINS = ("taxable_gain_share", "losses_offset_gains")
_NEAREST = (
    "A tax on gains from main homes is not in this model: it is paid at a sale and so deters "
    "moves, which needs each owner's purchase price, and the model does not keep that. The nearest "
    "thing is policy.taxable_imputed_rent, which acts like a tax on those gains as they accrue, "
    "without the lock-in. In australia-policy, 100% of it is about the same as taxing half the gain"
)
_LET_HOUSING = "Gains on let housing are taxed by policy.taxable_gain_share"


def refuse_main_home_gains(section: object, known: Collection[str]) -> None:
    """Explain an unknown key about gains. The usual hint would suggest the tax on landlords."""
    if not isinstance(section, dict):
        return
    if isinstance(section.get("taxable_gain_share"), dict) and "taxable_gain_share" in known:
        raise InputError(f"must be one share, for let housing. {_NEAREST}", "taxable_gain_share")
    for key in (str(key) for key in section if key not in known):
        if _ONLY_MAIN_HOME.search(key) or (_GAINS.search(key) and _MAIN_HOME.search(key)):
            raise InputError(f"unknown key. {_NEAREST}. {_LET_HOUSING}", key)
        is_near_a_key = difflib.get_close_matches(key, _KEYS_ON_GAINS, cutoff=0.85)
        if _ANY_GAINS.search(key) and not is_near_a_key:
            raise InputError(f"unknown key. {_LET_HOUSING}. {_NEAREST}", key)
