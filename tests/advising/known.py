"""Figures for the IPC instances, obtained independently of planc.

The counts are those of Celaj (2020), Tables 3.1 and 3.2, with two misprints corrected. Plan costs come from a
separate integer program (tolerance 0.005), and optima from plain backward induction (tolerance 1e-4).
"""

from collections import namedtuple

Known = namedtuple("Known", "courses relevant plan_cost tangent_upper optimum")

KNOWN = {
    "advising-2018/01": Known(15, 6, 45.88, -44.8, -45.875487),
    "advising-2018/02": Known(15, 10, 59.7168, -29.33, -34.322089),
    "advising-2018/03": Known(24, 5, 35.2948, -34.72, -35.294627),
    "advising-2018/04": Known(27, 6, 42.1289, -38.04, -42.096229),
    "advising-2018/05": Known(25, 14, 77.1336, -45.25, -49.188202),
    "advising-2018/06": Known(30, 17, 78.3978, -76.09, -78.351141),
    "advising-2018/07": Known(40, 25, 154.1059, -87.4, None),
    "advising-2018/08": Known(31, 17, 92.9037, -54.96, None),
    "advising-2018/09": Known(44, 20, 67.5524, -64.55, -67.405873),
    "advising-2018/10": Known(62, 29, 157.5447, -88.54, None),
    "advising-2018/11": Known(58, 26, 152.0699, -71.3, None),
    "advising-2018/12": Known(64, 29, 149.987, -76.31, None),
    "advising-2018/13": Known(59, 33, 148.0224, -87.56, None),
    "advising-2018/14": Known(93, 43, 210.3412, -109.77, None),
    "advising-2018/15": Known(116, 46, 204.6543, -106.25, None),
    "advising-2018/16": Known(96, 49, 259.6156, -119.96, None),
    "advising-2018/17": Known(150, 67, 264.1514, -124.63, None),
    "advising-2018/18": Known(148, 85, 259.52, -96.41, None),
    "advising-2018/19": Known(217, 93, 338.8318, -133.58, None),
    "advising-2018/20": Known(278, 76, 285.2325, -126.09, None),
    "advising-2014/01": Known(10, 5, 41.1364, -40.34, -41.136364),
    "advising-2014/02": Known(10, 10, 70.2197, -41.75, -45.64777),
    "advising-2014/03": Known(15, 5, 40.1667, -39.55, -40.166667),
    "advising-2014/04": Known(15, 14, 90.9615, -53.71, None),
    "advising-2014/05": Known(20, 17, 111.6288, -107.2, None),
    "advising-2014/06": Known(20, 14, 105.553, -62.98, None),
    "advising-2014/07": Known(25, 17, 101.8409, -98.86, None),
    "advising-2014/08": Known(25, 20, 127.1716, -74.18, None),
    "advising-2014/09": Known(30, 24, 140.0909, -134.32, None),
    "advising-2014/10": Known(30, 27, 149.1566, -88.04, None),
}
