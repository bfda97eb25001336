"""Takes the prose out of a requisite, and leaves courses and operators that mean what the sentence meant.

Nothing is dropped in silence: what is taken out is class standing, a way round the rule, or not checked.
"""

import re
from collections.abc import Sequence

from .phrases import CONDITION, STANDINGS, WAY_ROUND
from .tokens import Token, merged_prose

_JOINTS = (".", ";", ",", "or", "and", "/")
_ITEMS = ("course", "range", "unknown")
_LOOSENESS = {".": 3, ";": 2, ",": 1}
_MOST_WORDS_OF_A_NAME = 3


class Sentence:
    def __init__(self, text: str, tokens: Sequence[Token], own: str, has_codes: bool) -> None:
        """`own` is the key of the course whose requisite this is. `has_codes` is about its table."""
        self._text, self._has_codes = text, has_codes
        self.beside: set[str] = set()  # the courses that may be taken in the same term
        self.standings: list[str] = []  # as written
        self.is_ambiguous = False
        self._notes: list[tuple[int, int, bool]] = []  # a stretch of the text, and whether it is a way round
        self.tokens = list(tokens)
        if all(token.kind in (*_JOINTS, "(", ")", "course") for token in tokens):
            return
        tokens = self._without_advice([token for token in tokens if token.kind != "grade"])
        tokens = merged_prose([self._in_context(tokens, place, own) for place in range(len(tokens))])
        tokens = self._without_timing([token for token in tokens if token.kind != "filler"])
        self.tokens = self._without_prose(merged_prose(tokens))

    def notes(self, ways_round: bool) -> list[str]:
        merged: list[tuple[int, int, bool]] = []
        for start, end, is_way in sorted(self._notes):
            if merged and self._goes_on(merged[-1], start, is_way):
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]), merged[-1][2])
            else:
                merged.append((start, end, is_way))
        texts = (" ".join(self._text[start:end].split()) for start, end, way in merged if way == ways_round)
        return [text for text in texts if re.search(r"\w", text)]

    def _goes_on(self, note: tuple[int, int, bool], start: int, is_way: bool) -> bool:
        _, end, was_way = note
        if not (gap := re.fullmatch(r"(?i)[\s,/]*(or|and|but)?\s*", self._text[end:start])):
            return False
        if is_way and not was_way:
            return not re.match("consent|permission", self._text[start:])
        return is_way == was_way or gap[1] != "and"

    def _said(self, token: Token) -> str:
        return self._text[token.start : token.end]

    def _without_advice(self, tokens: list[Token]) -> list[Token]:
        place = 0
        while place < len(tokens):
            kind = tokens[place].kind
            if kind in ("heading", "aside", "should", "advice"):
                first = self._advice_start(tokens, place)
                stops = {"heading": (".",), "advice": (".", ";", ",", "and")}.get(kind, (".", ";"))
                after = _reach(tokens, place, 1, stops)
                tokens[first:after] = [Token("remark", tokens[first].start, tokens[after - 1].end)]
                place = first
            place += 1
        return tokens

    def _advice_start(self, tokens: list[Token], place: int) -> int:
        """In "A, and B is recommended" only B is meant, and in "A and B are recommended" both."""
        if tokens[place].kind in ("heading", "aside"):
            while place and tokens[place - 1].kind == "prose":
                place -= 1
            return place
        first = _reach(tokens, place, -1, (".", ";", "remark")) + 1
        words = [self._said(token).lower() for token in tokens[first : place + 1]]
        marks = ("but", "with", "although", "though", "required", "is required", "are required")
        if cuts := [at for at, word in enumerate(words[:-1]) if word in marks]:
            first += cuts[-1] + 1
            return first + (tokens[first].kind in _JOINTS)
        if words[-1].startswith("are ") or " , or " in " ".join(words):
            return first
        last_item = _reach(tokens, place, -1, (".", ";", "remark", ",", "and")) + 1
        self.is_ambiguous |= last_item > first
        return last_item

    def _in_context(self, tokens: Sequence[Token], place: int, own: str) -> Token:
        """Amid prose, "chemistry" is no course, and a course's own name is no requisite."""
        token, said = tokens[place], self._said(tokens[place])
        neighbours = {other.kind for other in tokens[max(place - 1, 0) : place + 2]}
        if token.kind == "range":
            if not re.search(r"[^\W\d]", said):
                return token._replace(kind="unknown", span=None)  # "1-3" may be IDs
            keys = tuple(key for key in token.keys if key != own)
            is_vague = not (token.span and token.span.subject) and "prose" in neighbours
            return token._replace(keys=keys, kind="range" if keys and not is_vague else "prose")
        is_word = said.islower() and not re.search(r"\d", said) and said not in token.keys
        if token.kind == "course" and (
            (is_word and "prose" in neighbours) or (token.keys == (own,) and neighbours & {"prose", "beside"})
        ):
            return token._replace(kind="prose")
        return token

    def _without_timing(self, tokens: list[Token]) -> list[Token]:
        """A phrase such as "concurrent enrolment" is about the courses after it, or else the one before."""
        kept: list[Token] = []
        for place, token in enumerate(tokens):
            following = tokens[place + 1].kind if place + 1 < len(tokens) else "."
            if token.kind == "before":
                kept += [token._replace(kind="prose")] * (following == "prose")
            elif token.kind != "beside":
                kept.append(token)
            elif following in (*_ITEMS, "choice", "(", "prose"):
                keys = {key for other in _scope(tokens, place) for key in other.keys}
                if following == "prose":  # words that are not understood ease no earlier rule
                    keys -= {key for other in kept for key in other.keys}
                    kept.append(token._replace(kind="prose"))
                self.beside |= keys
            elif not self._mark_last(kept):
                kept.append(token._replace(kind="prose"))
        return kept

    def _mark_last(self, kept: list[Token]) -> bool:
        end = len(kept)
        while end and kept[end - 1].kind in ("or", ",", "(", "/"):
            end -= 1
        last = end - 1
        if [token.kind for token in kept[:end][-2:]] == ["or", "prose"]:  # "A or equivalent or concurrently"
            last -= 2
        if last < 0 or kept[last].kind not in (*_ITEMS, ")"):
            return False
        first = max(_reach(kept, last, -1, ()), 0) if kept[last].kind == ")" else last
        self.beside.update(key for token in kept[first : last + 1] for key in token.keys)
        kept[end:] = [token for token in kept[end:] if token.kind == "("]
        return True

    def _without_prose(self, tokens: list[Token]) -> list[Token]:
        kept: list[Token] = []
        ahead = tokens[::-1]
        while ahead:
            if ahead[-1].kind in (*_JOINTS, "(", ")", "choice"):
                kept.append(ahead.pop())
                continue
            run = [ahead.pop()]
            while ahead and ahead[-1].kind not in (*_JOINTS, "(", ")", "choice"):
                run.append(ahead.pop())
            if rule := self._rule_in(run, kept, ahead):
                kept += rule
            else:
                self._close_gap(run, kept, ahead)
        return kept

    def _rule_in(self, run: list[Token], kept: list[Token], ahead: list[Token]) -> list[Token]:
        """What stands between two operators holds courses, other conditions, or both."""
        items, left = [token for token in run if token.kind in _ITEMS], _joint_at_end(kept)
        if len(items) == len(run):
            return items
        after_or = any(token.kind == "or" for token in left)
        if after_or and run[0].kind == "prose" and WAY_ROUND.search(self._said(run[0])):
            items = []  # "or a score equivalent to FR 102"
        elif any(self._is_name(token, kept) for token in run):
            return [Token("unknown", run[0].start, run[-1].end)]
        right = _joint_at_end(ahead)
        next_kind = ahead[-len(right) - 1].kind if len(ahead) > len(right) else ""
        before_or = any(token.kind == "or" for token in right) and next_kind in (*_ITEMS, "(", "choice")
        is_like = self._said(run[0]).startswith("equivalent")
        is_way = not items and run[0].kind != "remark" and (after_or or before_or or is_like)
        depth = sum((token.kind == "(") - (token.kind == ")") for token in kept)
        standings = [
            self._said(token) for token in run if token.kind == "standing" and not is_way and not depth
        ]
        standings = [said for said in standings if standing_in(said) is not None]
        self.standings += standings
        if len(standings) + len(items) < len(run):
            self._notes.append((run[0].start, run[-1].end, is_way))
        return items

    def _is_name(self, token: Token, kept: list[Token]) -> bool:
        """Whether some words look like a course that the table lacks, or like a slip in a name."""
        said = self._said(token)
        if token.kind != "prose" or CONDITION.search(said) or not re.search(r"\w", said):
            return False
        words = said.strip("-– ").split()
        follows_code = re.search(r"\d$", self._text[: token.start].rstrip())
        if follows_code and len(words) == 1:
            return not said.islower() or len(said) < 4  # "MUS 528 A" may be another course
        if self._has_codes and (follows_code or said.islower() or CONDITION.search(self._text)):
            return False
        gap = self._text[max((end for _, end, _ in self._notes), default=0) : token.start]
        before = self._text[slice(*self._notes[-1][:2])].split() if self._notes else []
        ends_in_title = len(before) > _MOST_WORDS_OF_A_NAME and before[-1].istitle() and "," not in gap
        goes_on = before and (said.islower() or ends_in_title) and re.fullmatch(r"[\s,]*(?:or|and)?\s*", gap)
        is_title = [other.kind for other in kept[-2:-1]] == ["course"] and self._said(kept[-1]) in ":("
        is_plain = sum(map(str.islower, words)) > len(words) / 2
        is_sentence = is_plain and len(words) > _MOST_WORDS_OF_A_NAME
        leads_in = words[0] in ("for", "in", "with", "the", "if", "-", "–") or words[-1] in (
            "of",
            "in",
            "but",
        )
        return not (goes_on or is_title or is_sentence or leads_in)

    def _close_gap(self, run: list[Token], kept: list[Token], ahead: list[Token]) -> None:
        """Of the joints on both sides of what was taken out, the one that joins its neighbours stays."""
        left, right = _joint_at_end(kept), _joint_at_end(ahead)[::-1]
        del kept[len(kept) - len(left) :], ahead[len(ahead) - len(right) :]
        words = [token.kind for token in left]
        self._settle_list(self._said(run[0]).lower(), words, kept)
        if not left or not right:
            return
        one, other = (_LOOSENESS.get(joint[0].kind, 0) for joint in (left, right))
        if "or" in words:
            kept += left[:1] if one > other else right
        else:
            kept += right if other >= max(one, 1) else left

    def _settle_list(self, said: str, joint: list[str], kept: list[Token]) -> None:
        """In "A, B, or consent" both are needed, and in "A, B, or another course" one is."""
        first = len(kept) - 1
        while first > 1 and [token.kind for token in kept[first - 2 : first + 1]] == [
            "course",
            ",",
            "course",
        ]:
            first -= 2
        commas = range(first + 1, len(kept), 2)
        if not commas or (first > 0 and kept[first - 1].kind in ("choice", "or")):
            return
        is_one_more = re.match(r"(?:any |an)?other\b", said) and "or" in joint
        is_like = said.startswith("equivalent") and (joint == [","] or (joint == ["or"] and len(commas) > 1))
        if is_one_more or is_like:
            for place in commas:
                kept[place] = kept[place]._replace(kind="or")
        self.is_ambiguous |= "or" in joint and ";" not in joint


def standing_in(said: str) -> str | float | None:
    """The lowest class that it admits, or the credits that it asks for. None for graduates only."""
    if credits := re.search(r"\d+", said):
        return float(credits[0])
    spellings = ("freshm", "sophomore", r"junior|\bjr|upper", r"senior|\bsr")
    found = (name for name, words in zip(STANDINGS, spellings, strict=True) if re.search(words, said.lower()))
    return next(found, None)


def _joint_at_end(tokens: Sequence[Token]) -> list[Token]:
    first = len(tokens)
    while first and tokens[first - 1].kind in _JOINTS:
        first -= 1
    return list(tokens[first:])


def _reach(tokens: Sequence[Token], place: int, step: int, stops: tuple[str, ...]) -> int:
    """The place of the next stop in that direction, or of the bracket around, or just outside the tokens."""
    depth, place = 0, place + step
    while 0 <= place < len(tokens):
        depth += step * ((tokens[place].kind == "(") - (tokens[place].kind == ")"))
        if depth < 0 or (not depth and tokens[place].kind in stops):
            break
        place += step
    return place


def _scope(tokens: Sequence[Token], place: int) -> Sequence[Token]:
    """To the end of the clause, or to an ", and" that ends no list."""
    scope = tokens[place + 1 : _reach(tokens, place, 1, (".", ";", "before"))]
    kinds = [token.kind for token in scope]
    comma = kinds.index(",") if "," in kinds else len(kinds)
    return scope[:comma] if kinds[comma + 1 : comma + 2] == ["and"] else scope
