"""The points that a column's name earns for each role in a file of sales or of homes.

The patterns are matched against lower-case words. Negative points mark a name for something else.
"""

import re
from collections.abc import Mapping

_SOLD = (
    r"sale|sold|purchas|transact|\btrans\b|closing|\bclose\b|deal|deed|contract|transfer|vente|"
    r"venta"
)
_PRICE = r"price|preis|prix|precio|preço|prezzo|prijs|pris\b|hinta|\bcena\b|價|价|価格|금액|가격"
PER_UNIT = (
    r"\bper\b|\bpsf\b|\bpsm\b|\bppsf|sq ?(ft|m|uare)|m2|\bqm\b|met(er|re)|unit price|"
    r"單價|单价|単価|평당"
)
STATISTIC = r"median|\bmean\b|average|\bavg\b|quartile|percentile|\bindex\b|ratio\b|\blog\b|^ln"
CODE = (
    r"\b(id|code|zip|fips|puma|no|nr|number|serial|key|pin|pid|block|lot|year|yr|phone)\b|zipcode|"
    r"post(al|code)|latitude|longitude|coord"
)
SIZE = r"\barea\b|surface|sq ?(ft|m)|square|\bsize\b|fläche|面積|면적"
_TAX = r"\btax(es)?\b|duty|sdlt|lbtt|\bltt\b|steuer"
_SHARE = r"%|percent|\bpct\b|share|proportion|anteil|cumul|change|growth"
PERIOD = r"year|\byr\b|month|quarter|period|date|jahr|monat|année|mois|\bfy\b|\btime\b"

PRICE = {
    rf"({_SOLD}).*({_PRICE}|amount|\bamt|value|worth)|({_PRICE}).*(paid|{_SOLD})": 5,
    r"consideration|valeur fonci|kaufpreis|koopsom|kauppahinta|actual worth": 5,
    r"거래금액|^總價|成交[總总]?[價价]|取引価格|total ?price": 5,
    _PRICE: 4,
    r"amount|value|worth|valeur|valor|wert|waarde|importe|montant": 2,
    rf"{PER_UNIT}|{STATISTIC}|{_TAX}|\brent|\bfee|mortgage|loan|income|revenu": -7,
    rf"^(?!.*({_PRICE})).*(commission|deposit|down ?payment|closing cost)": -7,
    r"\blist|asking|assess|apprais|estimat|previous|prior|\bland\b|parking|berth|車位": -3,
    rf"^(?!.*({_PRICE}|amount|value)).*({CODE}|{SIZE})": -4,
}
DATE = {
    rf"({_SOLD}|mutation|instance|completion|kauf).*({PERIOD}|\bdt\b|datum)": 4,
    rf"({PERIOD}|fecha).*({_SOLD}|mutation)|^sold( on)?$|^completed$": 4,
    r"계약(년월|일)|交易年月|取引時[点期]|成交": 4,
    r"date|datum|fecha|\bdt\b|\bday\b|日期|년월": 3,
    r"month|year|\byr\b|quarter|period|\btime\b|jahr|année|monat|mois": 2,
    r"buil[dt]|constr|remod|renov|\bblt\b|birth|baujahr|bouwjaar|lease|建築|건축|해제|cancel": -8,
    r"\blist|updat|modif|extract|load|previous|prior|assess|regist|record|등기|접수": -1.5,
}
WEIGHT = {
    r"^((sample|sampling|survey) )?(weight|wgt|wt)$": 5,
    r"^(number|no|count)\.? of (sales|transactions)$": 4,
    r"^((sales? )?count|transactions|freq(uency)?)$": 4,
}
BUYER = r"^(?!.*\b(total|number|no|count|name)\b).*(buyer|purchaser|käufer|acheteur|koper)"
BUYER_KINDS = r"first.time|\bftb\b|additional|investor|buy.to.let|individuals"
SALE_ID = (
    rf"({_SOLD}|mutation|document|instrument).*\b(id|no|number|ref\w*|identifier)\b|"
    rf"\b(id|ref\w*)\b.*({_SOLD}|mutation|document)|^(id|ref|reference|deed|document|instrument)$"
)
CANCELLED = r"cancel|해제"

BAND = {rf"{_PRICE}|value|band|range|\bbin\b|class|consideration": 2, rf"income|rent|{SIZE}": -5}
ABOVE = {r"above|lower|\bfrom\b|\bmin|\blow\b|\bover\b|\bvon\b|\bstart|threshold": 3, STATISTIC: -5}
UP_TO = {r"up ?to|upper|\bto\b|\bmax|\bhigh\b|below|\bbis\b|\bend\b": 3, STATISTIC: -5}
_LABEL = r"\b(id|code|fips|order)\b|(band|bin|row|line|class|serial) (number|no)\b"
_NOT_HOMES = {r"non.?residential|commercial": -2}
_MONEY = rf"value|consideration|turnover|worth|umsatz|wert|receipt|revenue|{_TAX}|[£€$]|{_PRICE}"
COUNT = {
    r"transaction|sales|\bsold\b|\bcount\b|number|\bno\b|\bnum\b|^n$|purchases|conveyances|returns|"
    r"dwellings|homes|houses|properties|parcels|households|frequency|"
    r"anzahl|verkäufe|nombre|aantal": 4,
    rf"{_SHARE}|{STATISTIC}|{_LABEL}": -7,
    rf"^(?!value$|data ?value$|obs value$|.*\b(number|count)\b).*({_MONEY})": -5,
    r"\bafter\b": -2,
    **_NOT_HOMES,
}
TOTAL_VALUE = {
    r"value|consideration|turnover|worth|umsatz|wert|volume|amount|valeur": 4,
    rf"{_SHARE}|{STATISTIC}|{_LABEL}": -9,
    rf"^(?!.*(value|consideration)).*(receipt|revenue|yield|{_TAX})|value of (the )?({_TAX})": -9,
    **_NOT_HOMES,
}
MEAN_PRICE = {
    r"\bmean\b|average|\bavg\b|durchschnitt|moyen": 4,
    rf"{PER_UNIT}|{_TAX}|bill|charge|levy|\brate\b": -9,
}
RECEIPTS = {
    rf"receipt|revenue|yield|liabilit|aufkommen|{_TAX}": 4,
    rf"{_SHARE}|{STATISTIC}|\brate\b|number|\bbase\b": -9,
    r"\bper (sale|transaction|purchase|return|home|dwelling|property)": -9,
    r"surcharge|supplement|\bads\b|refund|relief": -3,
    **_NOT_HOMES,
}
PERCENTILE = {r"centile|quantile|perzentil": 4}
MEASURE = r"measure|variable|statistic|indicator|metric|^name$"
FIGURE = {r"^(data ?|obs )?(value|figure|amount|observation)s?$|^data$": 4, rf"{CODE}|{PERIOD}": -4}

SALES_WORDS = r"\b(sales?|sold|transactions?|purchases?|conveyances?|consideration|duty)\b|verkäufe"
HOMES = r"homes|houses|dwellings|properties|parcels|households|\bunits\b|\bstock\b|wohnungen"
HOMES_IN_A_ROW = {r"^((number|no|count) of )?(homes|dwellings|properties|parcels|households)$": 4}
ASSESSED = r"assess|\bassd\b|taxable|rateable|cadastr|\bav\b"
ROLL = rf"{ASSESSED}|apprais"
LAND = r"\bland\b|land ?val"
BUILDING = r"\bimpr|building|\bbldg|structure"
PART_OF_A_HOME = rf"{LAND}|{BUILDING}"
AS_A_PRICE = 2
"""The points of a price as a home's value."""
HOME_VALUE = {
    r"(market|mkt|full|just|apprais\w*|home|house|property|capital) ?(total )?val|verkehrswert": 5,
    rf"({ASSESSED}).*(val|total)|total.*(val|{ASSESSED})|\bwoz\b": 4,
    r"values?\b|valuation|worth|valeur|valor|wert|waarde": 3.5,
    _PRICE: AS_A_PRICE,
    rf"{PART_OF_A_HOME}|exempt|taxable|\bsale": -2,
    r"prior|previous|\blast\b": -2.5,
    rf"{PER_UNIT}|{STATISTIC}|\brent|mortgage|loan|{PERIOD}": -7,
}
BILL = {
    r"(property|council|estate|annual|yearly|total|prop) ?tax": 5,
    r"tax ?(amount|amt|bill|due|paid|levy)": 5,
    r"\btax(es)?\b|\bbills?\b|\blevy\b|grundsteuer|taxe fonci": 4,
    r"charge": 3,
    r"revalued|\bnew\b|propos|reform|prior|previous": -2,
    rf"{_SHARE}|\brate\b|\bmill|class|exempt": -9,
    r"\b(code|id|year|district|area|base|lot|map|value|flag)\b": -9,
    r"income|after.?tax|transfer|stamp|service|energy|water|electric|\bgas\b": -9,
}
TAX_RATE = r"\bmill|\brate\b|levy"
YIELD = {r"receipt|revenue|yield|raised": 4}
PLACE = (
    r"^(?!.*(mail|owner)).*"
    r"(region|authority|county|borough|district|\bward\b|municip|\btown|\bcity|province|puma)"
)

CURRENCIES = {
    "GBP": r"£|\bgbp",
    "EUR": r"€|\beur(os?)?\b",
    "USD": r"\busd",
    "CAD": r"\bcad\b",
    "KRW": r"만원|\bkrw\b",
    "TWD": r"\bntd\b",
}


def points_for(words: str, patterns: Mapping[str, float]) -> float:
    """The points of the best pattern that the words fit, less those of the worst against them."""
    found = [points for pattern, points in patterns.items() if re.search(pattern, words)]
    return max([0, *found]) + min([0, *found])
