"""The words that people put in headers, totals rows and empty cells."""

import re
from functools import lru_cache

from app.files.names import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split(", "))


ACTIVITY = _words(
    "activity, activities, activity name, tätigkeit, aktivität, activité, actividad, attività, "
    "atividade, activiteit"
)
LIKE_ACTIVITY = _words("action, task, behaviour, behavior, element, work element")
MAYBE_ACTIVITY = _words("category, kategorie, state, status, code, event, activity code")
GROUP = _words(
    "group, activity group, category, activity category, gruppe, kategorie, groupe, grupo"
)
SUBJECT = _words(
    "subject, subjects, subject id, subject name, person, worker, worker id, employee, "
    "employee id, operator, nurse, machine, machine id, station, animal, mitarbeiter, maschine, "
    "who, beobachtungsobjekt, sujeto, trabajador, operario, máquina"
)
OBSERVER = _words("observer, observed by, recorded by, beobachter, observateur, observador")
NOTE = _words(
    "note, notes, comment, comments, remark, remarks, bemerkung, notiz, nota, notas, comentario"
)
RATING = _words(
    "rating, pace, pace rating, performance rating, leistungsgrad, valoración del ritmo"
)
DATE = _words(
    "date, observed at, timestamp, time stamp, datetime, date time, date and time, "
    "observation date, datum, fecha, zeitpunkt"
)
TIME = _words("time, time of day, observation time, zeit, uhrzeit, heure, hora")
COUNT = _words(
    "count, counts, frequency, freq, tally, tallies, anzahl, häufigkeit, recuento, frecuencia, "
    "frequência, fréquence, frekuensi, 次数, 频数, 回数, 횟수"
)
AREA = _words(
    "area, place, zone, location, room, space, site, floor, bereich, ort, raum, zona, área, "
    "lugar, sala"
)
PEOPLE = _words(
    "people, persons, number of people, head count, headcount, heads, occupants, occupancy, "
    "visitors, personen, personenzahl, personas"
)
START = _words("start, start time, started, begin, beginn, inicio")
ROUND = _words("round, round id, tour, sweep, rundgang, ronda")
MAYBE_COUNT = _words("n, observations, number of observations, scans, total")
# Numbers under these headings say which row it is, not how many were seen.
LABEL = _words(
    "id, no, nr, number, #, row, index, round, tour, session, sample, observation, obs, page, "
    "shift, hour, day, tag, week, month, year, ward, line, site, team"
)
SHARE = _words(
    "%, share, percent, percentage, proportion, mean, average, anteil, proporción, porcentaje"
)
ANY_ACTIVITY = ACTIVITY | LIKE_ACTIVITY | MAYBE_ACTIVITY
# What a row says about an observation, besides what was seen.
DETAIL = NOTE | OBSERVER | SUBJECT | DATE | TIME | RATING | LABEL
OUTCOME = _words(
    "status, state, outcome, result, productive, working, zustand, ergebnis, estado, resultado, "
    "état, statut, stato, 状态, 状態, 상태"
)
STATES = _words(
    "working, work, idle, busy, productive, non productive, unproductive, not working, running, "
    "down, stopped, waiting, produktiv, unproduktiv, productivo, improductivo, produktif, "
    "non produktif"
)
DAY = _words(
    "day, tag, día, dia, jour, giorno, dag, dzień, den, päivä, nap, gün, день, hari, ngày, 第 天, "
    "日, 日目, 일, 일차"
)

# These are single words of a heading or a cell.
HOW_MANY = _words(
    "count, number, qty, quantity, seen, observed, workers, people, persons, men, crew, times, "
    "anzahl, personen, cantidad, personas, trabajadores, nombre, quantidade, aantal, jumlah, "
    "人数, 次数, 数量, 回数"
)
MEASURE = _words(
    "id, code, age, year, years, day, week, month, shift, round, line, room, floor, ward, bed, "
    "level, grade, score, rating, pace, effort, stress, mood, workload, priority, temperature, "
    "temp, temperatur, temperatura, weight, height, size, station, "
    "machine, worker, operator, employee, observer, team, "
    "zone, area, order, batch, serial, alter, edad, âge, idade, umur, usia, bewertung, nilai, "
    "schicht, turno, ronda, rundgang, latency, response, minutes, seconds, duration"
)
DURATION = _words(
    "duration, elapsed, spent, minutes, mins, min, seconds, secs, sec, hours, hrs, dauer, minuten, "
    "sekunden, stunden, duración, duracion, minutos, segundos, horas, durée, secondes, heures, "
    "durata, minuti, duração, duur, durasi, menit, detik, trwania, minuty, süre, dakika, "
    "длительность, мин, минуты, 时长, 分钟, 用时, 持续, 所要, 소요"
)
NOT_A_SPELL = _words(
    "response, latency, lag, late, since, interval, shift, slept, sleep, per, rate, ratio"
)
PERCENT = _words("percent, percentage, pct, share, prozent, anteil, porcentaje")
# As the last word of a heading, these name no activity.
CODE = _words(
    "code, age, year, term, minute, minutes, seconds, duration, floor, level, grade, score, "
    "temperature, temp, weight, height, size, zone, batch, jahr, alter, año, edad"
)
BEGINS = _words(
    "start, started, starts, begin, began, beginn, anfang, inicio, início, comienzo, début, "
    "inizio, mulai, начало, 开始, 開始, 시작"
)
ENDS = _words(
    "end, ended, ends, stop, stopped, stopp, finish, finished, ende, fin, fim, término, fine, "
    "einde, selesai, конец, 结束, 終了, 종료"
)
OF_A_SPELL = DURATION | BEGINS | ENDS
PROMPTED = _words(
    "prompt, prompted, asked, beep, beeped, signal, signalled, signaled, ping, pinged, notified, "
    "notification, sent, issued, scheduled, moment, gefragt, abgefragt, aufforderung, gesendet, "
    "preguntado, pregunta, aviso, enviado, momento"
)
ANSWERED = _words("answered, responded, replied, beantwortet, respondido, contestado")
# Beside anything but a prompt, these could as well end a spell of work.
MAYBE_ANSWERED = _words(
    "answer, response, reply, submitted, completed, antwort, antwortzeit, respuesta"
)
NAME = _words("name, names, label, nombre")
DEFINITION = _words("definition, description, meaning, beschreibung, definición, descripción")

HEADINGS = frozenset[str]().union(
    ACTIVITY, LIKE_ACTIVITY, MAYBE_ACTIVITY, GROUP, SUBJECT, OBSERVER, NOTE, RATING, DATE, TIME,
    COUNT, NAME, DEFINITION,
)  # fmt: skip

_MISSING = frozenset(["", "na", "n/a", "#n/a", "<na>", "nan", "null", "-", "–", "—"])
# Only whole labels: "Total productive maintenance" is an activity.
_TOTAL = re.compile(
    r"(grand |sub ?|row |column |daily )?(totals?|totale|totaal|sum|summe|gesamt(summe)?|σ)"
    r"( (observations|counts?|scans|rows|général|general|n))?"
)


def key(heading: str) -> str:
    """A heading without its punctuation or its unit.

    >>> key(" Observed_At (UTC):")
    'observed at'
    """
    bare = re.sub(r"(?<=.)\([^()]*\)", "", heading[:300])
    return fold(re.sub(r"[_\-./:*]", " ", bare))


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in _MISSING


@lru_cache(maxsize=4096)
def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(key(cell)) is not None
