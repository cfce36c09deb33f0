"""A small rulebook in both languages, for the tests of the store, the build and the plain commands."""

import sqlite3
from contextlib import closing

ENGLISH = """\
Harbour Ferry Rules

1. In these Rules, the following expressions have these meanings:

"Operator" means a company that holds a ferry licence;

"Peak Sailing" means a sailing that leaves in the morning rush;

2. An Operator shall carry not fewer than 40 lifejackets on each vessel.

3. An Operator must:

(a) display its timetable at every pier; and

(b) refund a fare within 14 days, subject to Rule 5.

4. The highest fares are as follows:

Distance\tAdult fare
up to $2\t$0.10
$2 to $5\t$0.25

5. An Operator that breaks Rule 2 may lose its licence under section 9 of the Shipping Ordinance.

6. Licences are displayed by the harbour master (the "Registrar") at the market.
"""

CHINESE = """\
港口渡輪規則

1. 在本規則中，下列詞語的涵義如下：

「營運商」指持有渡輪牌照的公司；

「繁忙航班」指在早上繁忙時間開出的航班；

2. 營運商須在每艘船上備有不少於40件救生衣。

3. 營運商必須：

(a) 在每個碼頭展示其時間表；及

(b) 在第5項規則的規限下，於14日內退還船費。

4. 最高船費如下：

距離\t成人船費
不多於$2\t$0.10
$2至$5\t$0.25

5. 營運商如違反第2項規則，可根據《航運條例》第9條被撤銷牌照。

6. 牌照由港務長（「登記官」）在市場展示。
"""


def write(folder, files):
    """Write texts or bytes under a folder, by relative name, and return the folder."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def write_ferry(folder):
    return write(folder, {"ferry.en.txt": ENGLISH, "ferry.zh.txt": CHINESE})


def amended(lifejackets):
    return ENGLISH.replace("40 lifejackets", f"{lifejackets} lifejackets")


def query(db, sql):
    with closing(sqlite3.connect(db)) as connection:
        return connection.execute(sql).fetchall()


def execute(db, script):
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(script)
