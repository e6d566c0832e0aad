"""The files that a protocol is made of, and when its runs are made again."""

import sys
from pathlib import Path

import pytest
from support import DISK, command, stored_runs, write

import adaptive_manet as manet

RULE = """
class Mine(manet.NextHop):
    def choose(self, choice):
        {}
        best = max(choice.neighbours, key=lambda each: each.progress)
        return best if ON and best.progress > 0 else None
"""


@pytest.mark.filterwarnings("ignore:.*same figures")
def test_a_change_to_any_of_its_files_makes_its_runs_again() -> None:
    Path("lib").mkdir()
    Path("lib/late.py").write_text("SIGN = 1")
    Path("least.txt").write_text("0")
    write(
        "Mine.py",
        """
        import greedy
        LEAST = float(open("least.txt").read())
        class Mine(greedy.Greedy):
            weight = manet.Parameter(1.0)
            def choose(self, choice):
                from lib import late
                best = super().choose(choice)
                return best if best and late.SIGN * self.weight * best.progress > LEAST else None
        """,
    )
    protocols = ["Mine.py:Mine", "gpsr"]
    study = {"runs": 1, "settings": DISK, "sweep": {"weight": [1, 2]}, "protocol": protocols}

    def delivery_and_new_runs() -> tuple[float, int]:
        before = stored_runs()
        runs = manet.run_study(study).runs
        value = runs.query("metric == 'delivery'")["value"].iloc[0]
        return value, len(stored_runs().items() - before.items())

    first, made = delivery_and_new_runs()
    assert made == 3 and delivery_and_new_runs() == (first, 0)
    Path("tune.py").write_text("another file")
    assert delivery_and_new_runs() == (first, 0)
    for file, text in [
        ("least.txt", "200"),
        ("lib/late.py", "SIGN = 5"),
        (
            "greedy.py",
            "class Greedy(__import__('adaptive_manet').NextHop):\n def choose(self, choice): pass",
        ),
    ]:
        before = delivery_and_new_runs()[0]
        Path(file).write_text(text)
        after, made = delivery_and_new_runs()
        assert made == 2 and after != before, file
    assert not list(Path().rglob("__pycache__"))


@pytest.mark.parametrize(
    ("top", "within"),
    [
        ("import sys; sys.path.append({lib!r})", "from on import ON"),
        ("import runpy; ON = runpy.run_path({lib!r} + '/on.py')['ON']", "pass"),
        ("exec(open('../lib/on.py').read())", "pass"),
    ],
)
def test_a_file_in_another_folder_counts(top: str, within: str) -> None:
    for folder in ("lib", "own"):
        Path(folder).mkdir()
    write("own/mine.py", top.format(lib=str(Path("lib").absolute())) + RULE.format(within))
    study = {"runs": 1, "settings": DISK, "protocol": "own/mine.py:Mine"}
    deliveries = []
    for text in ("ON = True", "ON = False"):
        Path("lib/on.py").write_text(text)
        deliveries += list(manet.run_study(study).runs.query("metric == 'delivery'")["value"])
    assert deliveries[0] > deliveries[1]


def test_no_run_is_stored_that_read_a_file_after_its_edit() -> None:
    switch = Path("on.txt").absolute()
    switch.write_text("1")
    edit = f"if choice.now > 2: open({str(switch)!r}, 'w').write('0')"
    Path("own").mkdir()
    write("own/mine.py", f"ON = int(open({str(switch)!r}).read())" + RULE.format(edit))
    study = {"runs": 2, "settings": DISK, "protocol": "own/mine.py:Mine"}
    with pytest.raises(manet.MissingRuns, match="on.txt has changed since the study began"):
        manet.run_study(study, jobs=1)
    assert len(stored_runs()) == 1


def test_a_class_may_be_in_a_package_or_behind_a_link() -> None:
    Path("far/kit").mkdir(parents=True)
    Path("far/kit/__init__.py").touch()
    Path("far/kit/on.py").write_text("ON = True")
    write("far/kit/mine.py", "from .on import ON" + RULE.format("import kit.on"))
    Path("link.py").symlink_to("far/kit/mine.py")
    expected = manet.simulate("greedy.py:Greedy", **DISK)["delivered"]
    assert manet.simulate("link.py:Mine", **DISK)["delivered"] == expected


def test_a_class_that_differs_from_its_file_is_refused() -> None:
    script = f"""
import greedy, pathlib, adaptive_manet as manet
def attempt(act):
    try: act()
    except manet.Error as error: print(error)
greedy.Greedy.limit = 5
attempt(lambda: manet.simulate(greedy.Greedy, **{DISK}))
del greedy.Greedy.limit
file = pathlib.Path("greedy.py")
file.write_text(file.read_text().replace("best.progress > 0", "1 / 0"))
attempt(lambda: manet.check(greedy.Greedy))
attempt(lambda: manet.check("greedy.py:Greedy"))
"""
    said = command(sys.executable, "-B", "-c", script).stdout
    for words in ("limit was set after", "greedy.py has changed since", "ZeroDivisionError"):
        assert words in said
