"""Outside results, as people save them."""

import json

import pytest
from command import ralb, refusal

from ralb.catalog.statistics import compare_file
from ralb.datasets import InputError

HEADER = "instance,algorithm,seed,value\n"


def read(folder, content, **options):
    path = folder / "results.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return compare_file(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "x,é,0,1234.5\nx,b,0,2",
        "\ufeffInstance, Algorithm, Seed, VALUE\r\n\r\nx, é, 0, 1234.5\r\nx, b, 0, 2\r\n,,,\r\n",
        "sep=;\ninstance;algorithm;seed;value\nx;é;0;1234,5\nx;b;0;2,000\n".encode("cp1252"),
        "instance;algorithm;seed;value;\nx;é;0;1.234,5;\nx;b;0;2;\n",
        "instance;algorithm;seed;value\nx;é;0;1\xa0234,5\nx;b;0;２\n",
        "instance\talgorithm\tseed\tvalue\nx\té\t0\t1234.5\nx\tb\t0\t2\n".encode("utf-16"),
        'My results\n\nvalue,algorithm,instance\n"1,234.5",é,x\n# a remark\n2e0,b,x\n',
        ",instance,algorithm,seed,value\n0,x,é,0,1234.5\n1,x,b,0,2\n",
        "instance   algorithm seed value\nx   é  0  1234.5\nx   b  0  2\n",
        HEADER + "x,é,0,1234.5\n" + HEADER + "x,b,0,2\n",
    ],
)
def test_usual_ways_of_saving_read_alike(tmp_path, content):
    """Encodings, separators, decimal commas, title rows, an index column, joined files."""
    (c,) = read(tmp_path, content)
    assert [(cell.instance, cell.label, cell.mean) for cell in c.cells] == [
        ("x", "b", 2),
        ("x", "é", 1234.5),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "found no header"),
        (HEADER, "no results"),
        ("instance;method;seed;value\n", "no column algorithm; found 'instance', 'method'"),
        (HEADER + "x,a,0,1\nx,a,1,fast\n", "line 3, value: expected a number, found 'fast'"),
        (HEADER + "x,a,0,12,5\n", "line 2: found 5 cells"),
        (HEADER + "x,a,0,1\nx,a", "line 3: found 2 cells"),
        (HEADER + "x,a,0,1\nx,a,0,2\n", "line 2 and .*line 3: both hold seed 0 of a on x"),
        (HEADER + ",a,0,1\n", "line 2: the instance is empty"),
        (HEADER + 'x,a,0,"1,234"\n', "ambiguous"),
        (HEADER + 'x,a,0,"1,5"\nx,a,1,1.234\n', "line 3, value: '1.234' has a point"),
        (HEADER + "x,a,0,1e308\n", "too large"),
        ("instance,algorithm,value,value\n", "two columns named value"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, content, message):
    """The message names the place and the cause."""
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_words_for_no_value_are_failed_runs(tmp_path):
    """They are counted, not read as numbers."""
    words = ["", "NaN", "inf", "-", "NA", "#N/A", "7"]
    (c,) = read(tmp_path, HEADER + "".join(f"x,a,{n},{word}\n" for n, word in enumerate(words)))
    assert (c.cells[0].runs, c.cells[0].failed, c.cells[0].mean) == (1, 6, 7)


def test_a_failed_run_does_not_count_with_its_placeholder(tmp_path):
    """Programs often write 0 or -1 beside the status `error`."""
    (c,) = read(tmp_path, "instance,algorithm,status,value\nx,a,ok,5\nx,a,error,0\n")
    assert (c.cells[0].mean, c.dropped[0].reason) == (5, "error")


def test_further_columns_keep_results_apart(tmp_path):
    """Objectives split groups and bring their direction, versions split contenders."""
    text = "instance,algorithm,version,objective,value,remark\n" + "".join(
        f"x,{name},{version},{objective},{value},\n"
        for objective in ("cycle_time", "efficiency")
        for name, version, value in (("a", 1, 10), ("a", 2, 20), ("b", 7, 30))
    )
    lower, higher = read(tmp_path, text)
    assert list(lower.ranks) == ["a (version 1)", "a (version 2)", "b"] == list(higher.ranks)[::-1]
    assert lower.notes == ("Columns that were ignored: remark.",)


def test_names_that_look_alike_are_pointed_out(tmp_path):
    """They are not merged, since PSO and pso may be two programs."""
    (c,) = read(tmp_path, HEADER + "x,pso,0,1\nx,PSO,1,2\n")
    assert len(c.ranks) == 2 and "'PSO' and 'pso'" in c.notes[0]


def test_any_column_can_be_compared(tmp_path):
    """Each algorithm then makes a group."""
    text = "instance,algorithm,size,value\nx,a,1,5\nx,a,2,4\nx,b,1,1\nx,b,2,2\n"
    first, second = read(tmp_path, text, by="size")
    assert (list(first.ranks), list(second.ranks)) == (["size=2", "size=1"], ["size=1", "size=2"])


def test_several_files_are_read_as_one(tmp_path):
    """Each in its own dialect. A seed that two of them hold is named in both."""
    (a := tmp_path / "a.csv").write_text("instance,algorithm,seed,value\ni,a,0,1.5\n")
    (b := tmp_path / "b.csv").write_text("label;instance;value;seconds\nb;i;2,5;3\n")
    [group] = json.loads(ralb("compare", "--from", a, "--from", b, "-f", "json").stdout)
    assert [(row["label"], row["mean"]) for row in group["instances"]] == [("a", 1.5), ("b", 2.5)]
    (c := tmp_path / "c.csv").write_text(a.read_text())
    assert f"a.csv, line 2 and {c}, line 2: both" in refusal("compare", "--from", a, "--from", c)
    c.write_text("instance,algorithm,value,layout\ni,c,1,u\n")
    plain, _ = compare_file([a, c])
    assert f"{a} has no column layout" in plain.notes[0]
