"""The words by which meter and price files name their columns and rows, in several languages.

Each is a pattern for :func:`says`, in which ``_`` stands for any punctuation between words.
"""

import re
from functools import lru_cache

from pvdesigner.base.tables import column_key

START = r"\w*start\w*|begin\w*|from|von|ab|van|d[eé]but|du|fra|från|desde|inizio|in[ií]cio|alku\w*"
END = (
    r"end(e|ing|time|date|zeit\w*)?|\w+end(ing|time)?|to|until|bis|tot|fin|fine|fim|eind\w*|he|"
    r"till?|hasta|slut\w*|loppu\w*"
)
PERIOD = r"hours?|hr|he|stunde|uur|h?ora|heure|time|tunti|godzina|hhmm|hh|period[eo]?|interval|sp"
SUMMARY = r"(sub)?tota+l\w*|\w*summ[ea]?|gesamt\w*|mean|average|mittel\w*|minimum|maximum"

CONSUMPTION = (
    r"consum\w*|usage|used?|load|demand|\w*verbrauch|last\w*|\w*verbruik|conso\w*|f[oö]rbru\w*|"
    r"kulutus|zu[zż]ycie|spot[rř]eba"
)
"""What the site uses. Most files mean its import by that."""
IMPORT = (
    r"import\w*|delivered|purchased?|from_(the_)?grid|\w*bezug|\w*bezogen|afname|levering|offtake|"
    r"soutirage|pr[eé]l[eè]vement|prel[ie]+v\w*|pob[oó]r|pobran\w*|ae_kwh|1_(8|29)_\d"
)
EXPORT = (
    r"export\w*|generat\w*|produ[ck]\w*|received|feed_?in|to_(the_)?grid|\w*einspeis\w*|"
    r"eingespeist\w*|\w*erzeugung|inje[cç]\w*|teruglever\w*|opwek\w*|immiss\w*|immess\w*|"
    r"excedent\w*|vertid\w*|generaci[oó]n|oddan\w*|tuotanto|solar|pv|surplus|as_kwh|2_(8|29)_\d|"
    r"return\w*|retour\w*|teruggeleverd"
)
NOT_ELECTRICITY = (
    r"[km]?v_?arh?|[km]?vah?|r[eé]a[ck]?t+i[ev]\w*|blind\w*|indu[ck]ti\w*|[ck]apa[cz]iti\w*|"
    r"[3-8]_(8|29)_\d|gas|gaz|gasverbr\w*|water|wasser|therms?|ccf|m3|m³|warmte"
)
"""Other things than active electrical energy."""
NOT_LOAD = (
    rf"{NOT_ELECTRICITY}|costs?|price|preis|kosten|charge|temp\w*|volt\w*|amps?|co2|factor|"
    r"max\w*|min|peak_(demand|power)|self_consum\w*|autocons\w*|eigenverbrauch|direktverbrauch"
)
REGISTER = (
    r"tarif+|tarief|rate|peak|offpeak|onpeak|shoulder|day|night|low|high|normal|controlled|general|"
    r"dag|nacht|tag|laag|hoog|normaal|dal|piek|jour|nuit|pleines?|creuses?|punta|llano|valle|"
    r"ht|nt|hp|hc|[tefl][1-4]|1_8_[1-4]"
)
"""The parts of one meter's import, which add up: tariff registers, circuits and phases."""
TOTAL = r"tota+le?|gesamt\w*|summe?|facility|1_8_0"
PRICE = r"\w*pri(ce|x|js|s)\w*|\w*preis\w*|precio|pre[cç]o|prezzo|hinta|cena|spp|rate|tariff?|spot"
WHOLESALE = r"lb?mp|rrp|hoep|pun"
"""Prices that their markets define per MWh."""
PRICE_PART = r"congestion|loss(es)?|system_energy|predispatch|forecast"
STATUS = r"status\w*|\w+status|flags?|[qk]u?v?alit\w*|[eé]tat|estado|stato|type_of_read"
IDENTITY = (
    r"id|no|nr|number|\w*nummer|serial|mprn|mpan|nmi|ean|esiid|ptid|prm|account|index|indice|"
    r"version|duration"
)
NAME = r"name|naam|nom|address|adresse|site|customer|company|utility|supplier|plan|schedule"
UNIT = r"units?|uom|\w*einheit|unit[eéà]|unidade?|\w*eenheid|\w*enhe[dt]|yksikk\w*|jednost?ka"

_SIGNED = re.compile(r"(?<!\w)(?:[APE]([+-])|([+-])[APE])(?!\w)")


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """Return a text's words in lower case, also those of ``HourUTC`` and ``PowerUsage``."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z])", " ", text[:200])
    return column_key(parted).replace("_", " ")


def says(text: str, pattern: str) -> bool:
    return bool(_compiled(pattern).search(spaced(text)))


@lru_cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b({pattern.replace('_', ' ')})\b")


def is_import(text: str) -> bool:
    return says(text, IMPORT) or _sign(text) == "+"


def is_export(text: str) -> bool:
    """``Usage received`` is export, but ``Consumption less solar`` is not."""
    outward = says(text, EXPORT) or _sign(text) == "-"
    return outward and not (is_import(text) or says(text, r"consum\w*|load|\w*verbrauch"))


def _sign(text: str) -> str:
    """Meters call active import A+ or P+, and export A- or P-."""
    found = _SIGNED.search(text[:200])
    return found[1] or found[2] if found else ""
