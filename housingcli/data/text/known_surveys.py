"""The usual columns of large public surveys. The manual says how far each was checked."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from housingcli.data.text.headers import tidy


@dataclass(frozen=True)
class Survey:
    name: str
    columns: Mapping[str, str]
    """By role: a pattern for the whole name, with alternatives in order of preference."""
    remark: str = ""
    missing: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """Codes for 'no answer', by role."""

    def find(self, role: str, names: Collection[str]) -> str | None:
        patterns = self.columns.get(role, "").split("|")
        return next((n for p in patterns for n in names if p and re.fullmatch(p, tidy(n))), None)


def _roles(**patterns: str) -> dict[str, str]:
    return patterns


_GROSS = "Income is before tax."
SURVEYS = (
    Survey(
        "American Community Survey",
        _roles(value="valp", income="hincp", weight="wgtp", tenure="ten", id="serialno"),
        _GROSS,
    ),
    Survey(
        "American Community Survey, from IPUMS",
        _roles(value="valueh", income="hhincome", weight="hhwt", tenure="ownershp", id="serial"),
        _GROSS,
        {"value": (9999998, 9999999), "income": (9999999,)},
    ),
    Survey(
        "American Housing Survey",
        _roles(value="marketval", income="hincp", weight="weight", tenure="tenure", id="control"),
        _GROSS,
        {"value": (-9, -6), "income": (-9, -6)},
    ),
    Survey(
        "Survey of Consumer Finances (summary extract)",
        _roles(
            value="houses", income="income", weight="wgt", debt="debt", tenure="housecl", id="yy1"
        ),
        _GROSS,
    ),
    Survey(
        "Encuesta Financiera de las Familias",
        _roles(
            value="p2_5|np2_5",
            income=r"renthog|renthog\d\d_eur\d\d",
            weight="facine3",
            debt="vdeuda",
            tenure="p2_1|np2_1",
            id=r"h_20\d\d|h_number",
        ),
        _GROSS,
    ),
    Survey(
        "Survey on Household Income and Wealth",
        _roles(value="valabit", income="y", weight="pesofit|peso", tenure="godabit", id="nquest"),
        "Tenants value their home too: select the owners with `where`. "
        "Income includes imputed rent.",
    ),
    Survey(
        "Survey of Financial Security",
        _roles(
            value="pwaprval",
            income="pefatinc",
            weight="pweight",
            debt="pwdtotal",
            tenure="pftenur",
            id="pefamid",
        ),
    ),
    Survey(
        "Household Finance and Consumption Survey",
        _roles(
            value="hb0900|da1110",
            income="di2000",
            weight="hw0010",
            debt="dl1000",
            tenure="hb0300",
            id="sa0010",
            imputation="im0100",
        ),
        f"{_GROSS} Select one country with `where`: ids repeat from one to the next.",
    ),
)


def recognise(names: Collection[str]) -> Survey | None:
    return next((s for s in SURVEYS if s.find("value", names) and s.find("income", names)), None)
