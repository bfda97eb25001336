"""The set phrases of catalogues, as regular expressions. Each becomes one token of a requisite."""

import re

STANDINGS = ("freshman", "sophomore", "junior", "senior")
COUNTS = ("one", "two", "three", "four", "five", "six")

_GRADE = r"[A-D][-+]?(?![a-z\d])"
_ENROLMENT = r"(?:regist(?:ration|ered)|enrol(?:l?ment|led))"
_EARLIER = r"(?:(?:prior )?credit(?: in| for)?|completion(?: of)?|(?:have )?completed|prior|previous)"
_CLASS = (
    r"(?:freshm[ae]n|sophomores?|juniors?|jr\.?|seniors?|sr\.?"
    r"|upper[- ]division|grad(?:uate)?(?: students)?)"
)
_CLASSES = rf"{_CLASS}(?:(?:,? (?:or|and) |, | ?/ ?){_CLASS})*"
_UNITS = r"(?:(?:semester|quarter|credit) )?(?:hours?|credits?|units?|ects)"
_PRAISED = r"(?:(?:strongly|highly|also) )?(?:recommended|encouraged|preferred|suggested|advis(?:ed|able))"
_COUNT = rf"(?:{'|'.join(COUNTS)}|[1-6])"

# Of two that start at one place, the first here wins.
_PHRASES = {
    "grade": rf"\(?(?:with )?(?:an? )?(?:(?:min(?:imum|\.)? )?grade(?: of)?:? {_GRADE}"
    rf"(?: or (?:better|higher|above))?|{_GRADE} or (?:better|higher|above))(?: in\b)?\)?",
    "standing": rf"(?:(?:restricted|open|limited) to )?(?:students with )?(?:at least |minimum )?{_CLASSES}"
    r"[ -](?:class )?(?:standing|status)(?: or (?:above|higher))?"
    rf"|(?:restricted|open|limited) to {_CLASSES}(?: only)?|{_CLASSES} only"
    rf"|(?:completion of |(?:a )?minimum of |at least )*\d{{2,3}} (?:earned |completed )?{_UNITS}"
    r"(?: (?:completed|earned|passed))?(?= *(?:[.,;)]|$|and\b|or\b))",
    "beside": rf"{_EARLIER} ?(?:or|/) ?(?:be )?(?:concurrent(?:ly)?(?: {_ENROLMENT})?|{_ENROLMENT})"
    r"(?: in| with)?:?"
    r"|(?:which )?(?:(?:may|can|must|to) be )?taken (?:(?:before|previously|prior) or )?"
    r"(?:(?:concurrently|together|simultaneously)(?: with)?|with(?: or after)?)"
    rf"|(?:be )?(?:concurrent|simultaneous)(?:ly)?(?: {_ENROLMENT})?(?: in)?(?: or {_EARLIER})?(?: in| with)?"
    r"(?: (?:is )?(?:allowed|permitted|acceptable|ok))?:?"
    r"|(?:pre-?(?:req\w*)? ?(?:or|/) ?)?co-? ?req(?:uisite)?s?(?:\(s\))?(?: of)?:?|with or after",
    "before": r"(?:prior )?credit (?:in|for)(?: or exemption from)?|(?:successful |prior )?completion of"
    r"|(?:(?:must|should) )?(?:have )?(?:successfully )?(?:completed|passed)"
    r"|(?:must|should) have taken|must (?:complete|pass|take)"
    r"|pre-?req(?:uisite)?s?(?:\(s\))?:",
    "choice": rf"either|(?:any |at least )?{_COUNT}(?: courses?)? (?:of|from)(?: the following| these)?"
    r"(?: courses)?(?::| [-–])?|any of(?: the following)?:?"
    rf"|(?:any |at least )?(?:an?|{_COUNT})(?= (?:\d00+[ -]level )?(?-i:[A-Z]{{2,}}) courses?\b)",
    "heading": rf"{_PRAISED}(?: \w+)?:|anti-?req\w*(?:\(s\))?:?|exclusions?:",  # of a whole sentence
    "aside": r"recommend|(?:may |can ?|must )not(?: be taken)?|not (?:intended|open|for|available)"
    r"|credit (?:is|will) not|no credit|normally|usually|alternatively|ideally|preferably|formerly|same as",
    "should": r"should",
    "advice": rf"(?:is |are )?(?:{_PRAISED}|helpful|useful|desirable|optional|not (?:required|necessary))",
    "filler": r"(?:is|are) required(?! to)|required(?= *(?:[.,;)]|$))"
    r"|both(?: of)?|all of(?: the following)?:?"
    r"|students(?: must:| are required to|(?= must| should have))",
    "and": r"plus|as well as|(?:along|together) with",
    "prose": r"https?://\S*[\w/]|high[ -]school \w+|e\.g\.|i\.e\.|\d+(?:st|nd|rd|th)"
    r"|(?:gpa|average|score|act|sat|aleks|toefl|ielts)(?: score)?(?: of)?(?: at least)? \d+(?:\.\d+)?"
    r"(?: or (?:better|higher|above))?"
    rf"|\d+(?:\.\d+)?(?: or more)?[ -](?:additional |cumulative )?(?:{_UNITS}|years?|semesters?|gpa|level)",
}
PHRASE = re.compile(
    "|".join(rf"(?P<{kind}>(?:{pattern})(?:(?<!\w)|(?!\w)))" for kind, pattern in _PHRASES.items()),
    re.IGNORECASE,
)

# A few words are taken for the name of a course that the table lacks, unless one of them is among these.
CONDITION = re.compile(
    r"\b(?:consent|permission|approv\w+|equiv\w*|placement|exam\w*|test|score|gpa|average|admi[st]\w+|accept\w+"
    r"|majors?|minors?|standing|status|students?|instructor|department\w*|experience|knowledge|background"
    r"|proficiency|fluency|audition|interview|portfolio|application|enrol\w+|restricted|only|school|hours?"
    r"|credits?|units?|years?|courses?|coursework|level|(?:an)?other|similar"
    r"|higher|above|better|honou?rs|maturity)\b",
    re.IGNORECASE,
)
WAY_ROUND = re.compile(r"consent|permission|approval|equivalent|placement|exam|score", re.IGNORECASE)
