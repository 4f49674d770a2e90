from pcsched_xl.grouping import grouped
from pcsched_xl.notices import Cell, Gravity, Place


def at(address):
    return Place(Cell("Orders", address))


def test_like_warnings_become_one_that_names_each_cell():
    notices = [at(f"{c}1").notice(f'The column "{c * 2}" is not read.') for c in "ABC"]
    assert list(map(str, grouped(notices))) == [
        'Orders!A1: The column "AA" is not read. 2 more like this: "BB" (Orders!B1); '
        '"CC" (Orders!C1).'
    ]


def test_a_long_run_in_a_file_is_counted():
    lines = [Place(words=f"a.csv, line {n}").notice("It is odd.") for n in range(2, 22)]
    [one] = grouped(lines)
    assert one.message.startswith("a.csv, line 2: It is odd. 19 more like this: a.csv, line 3; ")
    assert one.message.endswith("a.csv, line 14; and 7 others.")


def test_the_worst_come_first_and_unlike_ones_stay_whole():
    remark = at("A1").notice("It was read as Deadline.", Gravity.REMARK)
    lone, loss = at("A2").notice("Speed is 80."), at("A3").notice("It is unused.", Gravity.LOSS)
    pair = [at(f"B{n}").notice(f"W{n} is over by {n}.5.") for n in (2, 3)]
    assert grouped([remark, lone, *pair, loss, lone]) == [loss, *pair, lone, remark]
