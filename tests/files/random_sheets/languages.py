"""The words of a sheet, in languages that the reader has word lists for and in others."""

from dataclasses import dataclass
from random import Random

PARTS = "activity count date time day number worker group total subtotal title signed key note"


@dataclass(frozen=True)
class Language:
    code_page: str
    words: dict[str, str]
    activities: list[str]
    groups: list[str]
    weekdays: list[str]


def _language(code_page, words, activities, groups, weekdays):
    named = dict(zip(PARTS.split(), words.split(", "), strict=True))
    return Language(code_page, named, activities.split(", "), groups.split(", "), weekdays.split())


LANGUAGES = [
    _language(
        "cp1252",
        "Activity, Count, Date, Time, Day, No, Worker, Group, Total, Subtotal, "
        "Work sampling in hall 2, Checked by, Key, Rain stopped work after lunch",
        "Welding, Grinding, Carrying, Reading drawings, Waiting, Away",
        "Direct, Support, Delay",
        "Mon Tue Wed Thu Fri",
    ),
    _language(
        "cp1252",
        "Tätigkeit, Anzahl, Datum, Uhrzeit, Tag, Nr., Mitarbeiter, Gruppe, Insgesamt, "
        "Zwischensumme, Multimomentaufnahme Halle 2, Unterschrift, Legende, Kran war defekt",
        "Fräsen, Bohren, Rüsten, Prüfen, Warten, Störung",
        "Haupttätigkeit, Nebentätigkeit, Verlust",
        "Mo Di Mi Do Fr",
    ),
    _language(
        "cp1252",
        "Actividad, Frecuencia, Fecha, Hora, Día, Nº, Operario, Grupo, Total general, Suma, "
        "Muestreo del trabajo, Firma, Leyenda, Llovió por la tarde",
        "Soldar, Pulir, Transporte, Medición, Espera, Ausente",
        "Productivo, Contributorio, No contributorio",
        "Lun Mar Mié Jue Vie",
    ),
    _language(
        "cp1252",
        "Työvaihe, Havainnot, Päiväys, Kello, Päivä, Nro, Asentaja, Ryhmä, Yhteensä, Välisumma, "
        "Havainnointitutkimus, Allekirjoitus, Selite, Nosturi oli rikki",
        "Hitsaus, Hionta, Siirto, Mittaus, Odotus, Häiriö",
        "Tekeminen, Apuaika, Hukka",
        "ma ti ke to pe",
    ),
    _language(
        "utf-8",
        "Kegiatan, Banyaknya, Tanggal, Jam, Hari, Urut, Pekerja, Kelompok, Jumlah, Jumlah bagian, "
        "Lembar pengamatan, Tanda tangan, Keterangan, Hujan setelah makan siang",
        "Menjahit, Memotong, Mengangkut, Mengukur, Menunggu, Istirahat",
        "Produktif, Penunjang, Menganggur",
        "Senin Selasa Rabu Kamis Jumat",
    ),
    _language(
        "cp1250",
        "Czynność, Liczba, Data, Godzina, Dzień, Lp., Pracownik, Rodzaj, Ogółem, Razem, "
        "Obserwacje migawkowe, Podpis, Objaśnienia, Suwnica była zepsuta",
        "Spawanie, Cięcie, Przenoszenie, Mierzenie, Przestój, Nieobecność",
        "Główne, Pomocnicze, Straty",
        "pon wt śr czw pt",
    ),
    _language(
        "cp1251",
        "Операция, Количество, Дата, Время, День, №, Рабочий, Группа, Всего, Итого, "
        "Моментные наблюдения, Подпись, Обозначения, Кран не работал",
        "Сварка, Резка, Переноска, Замер, Ожидание, Отдых",
        "Основное, Вспомогательное, Потери",
        "Пн Вт Ср Чт Пт",
    ),
    _language(
        "gbk",
        "活动, 次数, 日期, 时间, 天, 序号, 工人, 类别, 合计, 小计, "
        "工作抽样记录表, 签名, 说明, 下午下雨停工",
        "焊接, 打磨, 搬运, 测量, 等待, 休息",
        "直接作业, 辅助作业, 非作业",
        "周一 周二 周三 周四 周五",
    ),
    _language(
        "cp932",
        "作業内容, 回数, 日付, 時刻, 日目, 番号, 作業者, 区分, 合計, 小計, "
        "ワークサンプリング観測表, 確認者, 凡例, 午後は雨で中止",
        "溶接, 組み立て, 運搬, 段取り, 手待ち, 休憩",
        "主作業, 付随作業, 余裕",
        "月 火 水 木 金",
    ),
    _language(
        "cp949",
        "활동, 횟수, 날짜, 시각, 일차, 번호, 작업자, 구분, 합계, 소계, "
        "워크샘플링 관측표, 서명, 범례, 오후에 비가 왔음",
        "용접, 조립, 운반, 측정, 대기, 휴식",
        "주작업, 보조작업, 비작업",
        "월 화 수 목 금",
    ),
]


def invented(random: Random) -> Language:
    """A language that no word list can have."""
    syllables = [first + second for first in "bfgkpvz" for second in "aeiou"]
    words: dict[str, None] = {}
    while len(words) < 28:
        words["".join(random.choices(syllables, k=3)).title()] = None
    said = list(words)
    named = dict(zip(PARTS.split(), said, strict=False))
    return Language("utf-8", named, said[14:20], said[20:23], said[23:])


def any_language(random: Random) -> Language:
    return invented(random) if random.random() < 0.12 else random.choice(LANGUAGES)
