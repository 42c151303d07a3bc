"""The words for units of time."""

import re

from .errors import unknown
from .instance import TIME_UNITS

_WORDS = {
    "ms": "ms msec millisecond milliseconds millisekunden мс 毫秒 ミリ秒",
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes seconden seg segs "
    "segundo segundos secondi secondo sekunder sekundy sekund sn saniye detik giây giay "
    "с сек секунд секунды 秒 秒数 초 วินาที ثانية",
    "min": "min mins minute minutes minuten minuto minutos minuti minuter minuty minut dk dakika "
    "menit phút phut мин минут минуты хв 分 分钟 分鐘 분 นาที دقيقة",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz "
    "ч час часы 小时 小時 時",
}
UNIT_OF_WORD = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_DURATION = re.compile(r"([-+]?[\d.,]*\d)\s*([^\W\d]+)\.?")


def split_duration(text: str) -> tuple[str, float] | None:
    """The number in `8h` or `20 min`, and the seconds in its unit. None if it is no such text."""
    match = _DURATION.fullmatch(text.strip().casefold())
    unit = match and UNIT_OF_WORD.get(match[2])
    return (match[1], TIME_UNITS[unit][0]) if match and unit else None


def parse_time_unit(word: str) -> str:
    """The unit that `word` spells."""
    folded = word.strip().casefold()
    unit = UNIT_OF_WORD.get(folded, folded)
    if unit not in TIME_UNITS:
        raise unknown("time unit", word, TIME_UNITS)
    return unit
