"""Which column becomes what."""

import re

import pytest
from spreadsheets import NAMES, assert_line, refusal, table, write

from ralb.datasets import load

LANGUAGES = [
    ("Task ID;Task Name;Immediate Predecessor(s);Robot A;Robot B", "utf-8"),
    ("#;Work element;Preceded by;KUKA KR 6;ABB IRB 120", "utf-8"),
    ("taskId;taskName;dependsOn;timeRobot1;timeRobot2", "utf-8"),
    ("S/N;Activity;Must follow;Human;Cobot", "utf-8"),
    ("Sl. No.;Job description;Precedence;Worker 1;Worker 2", "utf-8"),
    ("Lfd. Nr.;Tätigkeit;Direkte Vorgänger;Zeit Roboter 1 [s];Zeit Roboter 2 [s]", "cp1252"),
    ("AVO;Kurztext;Vorgänger;Werker;Roboter", "mac_roman"),
    ("Vorgangsnummer;Vorgangsbezeichnung;Vorgänger-Nr.;Anlage 1;Anlage 2", "cp850"),
    ("N°;Opération;Antériorités;Durée robot 1;Durée robot 2", "cp1252"),
    ("Tâche;Désignation;Tâches précédentes;Opérateur;Robot", "cp1252"),
    ("Nº de tarea;Descripción;Tareas predecesoras;Máquina 1;Máquina 2", "cp1252"),
    ("Tarefa;Descrição;Precedência;Robô 1;Robô 2", "cp1252"),
    ("Attività;Descrizione;Precedenze;Tempo robot A;Tempo robot B", "cp1252"),
    ("Taak;Omschrijving;Voorgangers;Robot 1;Robot 2", "cp1252"),
    ("Uppgift;Beskrivning;Föregående;Robot 1;Robot 2", "cp1252"),
    ("Lp.;Czynność;Poprzedniki;Robot 1;Robot 2", "cp1250"),
    ("Číslo;Název operace;Předchůdci;Robot 1;Robot 2", "cp1250"),
    ("Görev No;Açıklama;Öncül Görevler;Robot 1;Robot 2", "cp1254"),
    ("№ п/п;Наименование операции;Предшествующие операции;Робот 1;Робот 2", "cp1251"),
    ("Операція;Опис;Попередники;Робот 1;Робот 2", "cp1251"),
    ("工序号;工序名称;紧前工序;机器人1;机器人2", "gbk"),
    ("作業編號;作業名稱;先行作業;機器人A;機器人B", "cp950"),
    ("作業番号;作業内容;先行作業;ロボット１（秒）;ロボット２（秒）", "cp932"),
    ("작업번호;작업명;선행작업;로봇1;로봇2", "cp949"),
    ("STT;Tên công việc;Công việc trước;Robot 1;Robot 2", "utf-8"),
    ("No;Elemen Kerja;Pendahulu;Robot 1;Robot 2", "utf-8"),
    ("ลำดับ;รายละเอียด;งานก่อนหน้า;หุ่นยนต์ 1;หุ่นยนต์ 2", "cp874"),
    ("رقم المهمة;الوصف;المهام السابقة;روبوت 1;روبوت 2", "cp1256"),
]


@pytest.mark.parametrize(("header", "encoding"), LANGUAGES)
def test_languages(tmp_path, header, encoding):
    """Headers are known in the major languages, each in its own code page."""
    text = table(header, "{id};{name};{pred};{a};{b}", join=", ")
    instance = assert_line(write(tmp_path, text, encoding))
    assert instance.descriptions == tuple(NAMES)
    assert all(name in header for name in instance.robots)


@pytest.mark.parametrize(
    ("word", "unit"),
    [
        *[("Time", "s"), ("t", "s"), ("Duration [min]", "min"), ("time_sec", "s")],
        *[("time_min", "min"), ("Task time in minutes", "min"), ("Time(s)", "s")],
        *[("TIME (H)", "h"), ("Seconds", "s"), ("Minutes", "min"), ("Std. time (min/pc)", "min")],
        *[("Cycle time", "s"), ("Average time", "s"), ("Time per part", "s"), ("t [ms]", "ms")],
        *[("Bearbeitungszeit in Min.", "min"), ("Vorgangsdauer", "s"), ("Temps opératoire", "s")],
        *[("Tiempo estándar (seg)", "s"), ("Время, мин", "min"), ("作业时间/s", "s")],
        *[("標準時間（分）", "min"), ("작업시간(초)", "s"), ("Süre (dk)", "min")],
        *[("Manual time", "s"), ("durationMinutes", "min"), ("Time (sec.)", "s")],
    ],
)
def test_one_time_column(tmp_path, word, unit):
    """One column of times is a manual line, whatever other numbers stand beside it."""
    text = table(
        f"Task;Line;{word};Weight (kg);Predecessors;Cost", "{id};{station};{a};{b};{pred};7"
    )
    assert assert_line(write(tmp_path, text), robots=1).time_unit == unit


@pytest.mark.parametrize(
    ("header", "row", "robots"),
    [
        ("Task,Predecessors,Robot H,Robot S", "{id},{pred},{a},{b}", "Robot H|Robot S"),
        ("Task,Predecessors,Time on UR5,Time on UR10", "{id},{pred},{a},{b}", "UR5|UR10"),
        ("task,preds,time_r1,time_r2", "{id},{pred},{a},{b}", "r1|r2"),
        ("Task,Pred,Time (R1),Time (R2)", "{id},{pred},{a},{b}", "R1|R2"),
        ("Task,Pred,Manual time,Robot time", "{id},{pred},{a},{b}", "Manual|Robot"),
        ("Task,Pred,time: Cost,time: Line 2", "{id},{pred},{a},{b}", "Cost|Line 2"),
        ("Task,Pred,R1,R2,Average time", "{id},{pred},{a},{b},{mean}", "R1|R2"),
        ("Task,Pred,R1,R2,Total,Best robot", "{id},{pred},{a},{b},{sum},R1", "R1|R2"),
        ("Task,Pred,R1,R2,Yhteensä", "{id},{pred},{a},{b},{sum}", "R1|R2"),
        ("Task,Line,Pred,R1,R2,Notes", "{id},{station},{pred},{a},{b},ok", "R1|R2"),
        ("Task,Pred,R1,R2,R3", "{id},{pred},{a},{b},", "R1|R2"),
        ("Task,Pred,,R1,R2,", "{id},{pred},,{a},{b},", "R1|R2"),
        (",task,pred,R1,R2", "{n},{id},{pred},{a},{b}", "R1|R2"),
        (",Predecessors,R1,R2", "{id},{pred},{a},{b}", "R1|R2"),
        ("Tehtävä,Predecessors,R1,R2", "{id},{pred},{a},{b}", "R1|R2"),
        ("R1,R2,Successors,Task", "{a},{b},{succ},{id}", "R1|R2"),
        ("Task,Predecessors,Successors,R1,R2", "{id},{pred},{succ},{a},{b}", "R1|R2"),
        ("Task,R1,R2,,Predecessors,Successors", "{id},{a},{b},,{pred},{succ}", "R1|R2"),
        ("Task,After,R1,R2", "{id},{pred},{a},{b}", "R1|R2"),
        ("Task,Before,R1,R2", "{id},{succ},{a},{b}", "R1|R2"),
        ("Task,Number of predecessors,Predecessors,R1,R2", "{id},1,{pred},{a},{b}", "R1|R2"),
        ("Task,Pred,Time (s),\n,,UR5,UR10", "{id},{pred},{a},{b}", "UR5|UR10"),
        ("Task,Pred,Robot,\n,,1,2", "{id},{pred},{a},{b}", "Robot 1|Robot 2"),
        ("Task,Pred,R1,R2\n-,-,[s],[s]", "{id},{pred},{a},{b}", "R1|R2"),
        ("Task,Pred,R1 (s),R2 (s)\n,,sec,sec", "{id},{pred},{a},{b}", "R1|R2"),
        (",,Time,,Cost,\nTask,Pred,R1,R2,R1,R2", "{id},{pred},{a},{b},{b},{a}", "R1|R2"),
        (",,R1,,R2,\nTask,Pred,Time,Cost,Time,Cost", "{id},{pred},{a},5,{b},9", "R1|R2"),
        ("工序,紧前工序,机器人1,机器人2\nTask,Pred,R1,R2", "{id},{pred},{a},{b}", "R1|R2"),
    ],
)
def test_layouts(tmp_path, header, row, robots):
    """Columns come in any order, under one header row or two, among others that are no times."""
    instance = assert_line(write(tmp_path, table(header, row)))
    assert instance.robots == tuple(robots.split("|"))


@pytest.mark.parametrize(
    ("header", "row", "ids"),
    [
        ("No,Task,Pred,R1,R2", "{n},{id},{pred},{a},{b}", "ABCDEF"),
        ("No,Task,Pred,R1,R2", "{id},{name},{pred},{a},{b}", "123456"),
        ("No,Op,Pred,R1,R2", "{n},{id},{pred},{a},{b}", ["10", "20", "30", "40", "50", "60"]),
        ("Name,Pred,R1,R2", "{id},{pred},{a},{b}", NAMES),
        ("Part no,Step,Pred,R1,R2", "77,{id},{pred},{a},{b}", "654321"),
    ],
)
def test_the_id_is_the_column_that_precedence_names(tmp_path, header, row, ids):
    """A row number or a description beside the id does not take its place."""
    assert assert_line(write(tmp_path, table(header, row, ids, join=";"))).tasks == tuple(ids)


@pytest.mark.parametrize(
    ("header", "row", "robots", "warning"),
    [
        ("Task,Pred,KUKA,Titan", "{id},{pred},{a},{b}", 2, "read as a robot's times"),
        ("Task,Edeltäjät,R1,R2", "{id},{pred},{a},{b}", 2, "read as the predecessors"),
        ("Task,Seuraajat,Time", "{id},{succ},{a}", 1, "read as the successors"),
        ("Tehtävä,Edeltäjät,Kesto", "{id},{pred},{a}", 1, "the cells decided"),
        ("", "{id},{pred},{a}", 1, "the cells decided"),
        ("Task,Pred,Time,Notes", "{id},{pred},{a},ok", 1, "not used: 'Notes'"),
        ("Task,Pred,Time,Paino", "{id},{pred},{a},{b}", 1, "'Paino' were not read"),
        ("Task,Pred,Time,Setup time", "{id},{pred},{a},{b}", 1, "'Setup time' were not read"),
        ("Task,Pred,Time,Operator", "{id},{pred},{a},{station}", 1, "'Operator' were not read"),
        ("Task,Pred,Time,Machine", "{id},{pred},{a},M{station}", 1, "'Machine' was ignored"),
        ("Task,Pred,R1,R2,Asema", "{id},{pred},{a},{b},{station}", 2, "'Asema' were not read"),
        ("Task,Pred,Robot 1,Power driver", "{id},{pred},{a},{b}", 1, "were not read"),
        ("Task,Pred,R1,R2,Max", "{id},{pred},{a},{b},{n}7", 2, "'Max' were not read"),
        ("Task,Pred,Time,Robot", "{id},{pred},{a},no", 1, "'Robot' was ignored"),
        ("Task,Pred,Task time,Cycle time", "{id},{pred},{a},60", 1, "'Cycle time' were not"),
        ("Task,Pred,Time,Worker assigned", "{id},{pred},{a},{station}", 1, "were not read"),
        ("Task,Pred,Processing time,Machine", "{id},{pred},{a},{b}", 1, "'Machine' were not"),
        ("Task,Pred,Kesto", "{id},{pred},{a}", 1, "'Kesto' were read"),
    ],
)
def test_a_guess_is_told(tmp_path, header, row, robots, warning):
    """Where one reading is much the likeliest it is taken, with a warning."""
    assert_line(write(tmp_path, table(header, row)), robots, warning=warning)


@pytest.mark.parametrize(
    ("header", "row", "robots"),
    [
        ("Tehtävä,Edeltäjät,Kone yksi,Kone kaksi", "{id},{pred},{a},{b}", 2),
        ("Task,Pred,Observed time,Standard time", "{id},{pred},{b},{a}", 1),
        ("Task,Pred,Mittelwert,Toinen", "{id},{pred},{a},{b}", 1),
        ("Task,Pred,Standard time,Observed time", "{id},{pred},{a},{b}", 1),
        ("Task,Pred,R1,R2,Time", "{id},{pred},{a},{b},{a}", 2),
        ("Task,Pred,R1,R2,Paino", "{id},{pred},{a},{b},{n}1", 2),
        ("Task,Pred,Kesto,Asema", "{id},{pred},{a},{station}", 1),
        ("", "{id},{pred},{a},{b}", 2),
        ("Task,Pred,Time,", "{id},{pred},{a},{b}", 2),
    ],
)
def test_a_doubt_is_asked_with_an_option_that_settles_it(tmp_path, header, row, robots):
    """The message lists the columns, and the --columns that it shows works as it stands."""
    path = write(tmp_path, table(header, row))
    message = refusal(path)
    assert all(repr(name) in message for name in header.split(",") if name)
    warning = None if "Pred" in header else "the cells decided"
    assert_line(path, robots, warning=warning, columns=re.search(r'--columns "(.*)"', message)[1])


@pytest.mark.parametrize(
    "columns",
    [
        "task=Koodi,predecessors=Ennen,time=Yksi,Kaksi",
        "id=koodi; pred=ENNEN; times=Yksi+Kaksi",
        "task=A predecessors=B time=C..D",
        "task=1,predecessors=2,robots=3,4",
        {"task": "Koodi", "predecessors": "Ennen", "time": ["Yksi", "Kaksi"]},
    ],
)
def test_columns_option(tmp_path, columns):
    """Columns are named by header, letter, number or range, in text or in a mapping."""
    text = table("Linja\nKoodi,Ennen,Yksi (s),Kaksi (s),Paino", "{id},{pred},{a},{b},{a}")
    instance = assert_line(write(tmp_path, text), columns=columns)
    assert instance.robots == ("Yksi", "Kaksi")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("taks=Task", "Did you mean 'task'"),
        ("time=R9", "no table has 'R9'"),
        ("Task", "takes roles"),
        ("task=R1,time=R1", "both"),
        ("task=R1,R2", "one column"),
    ],
)
def test_bad_columns_option(tmp_path, columns, words):
    """A mistake in --columns is named."""
    path = write(tmp_path, table("Task,Pred,R1,R2", "{id},{pred},{a},{b}"))
    assert words in refusal(path, columns=columns)


def test_no_precedence(tmp_path):
    """A table without precedence is read with a warning, unless the user has said so."""
    path = write(tmp_path, table("Task,R1,R2", "{id},{a},{b}"))
    assert any("no precedence" in note for note in load(path).notes)
    assert not any(
        "no precedence" in note for note in load(path, columns="predecessors=none").notes
    )
