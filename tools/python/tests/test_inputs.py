"""The kinds of input, and the offsets into them."""

import array
import gc
import io
import mmap
import random
import sys
from pathlib import Path

import pytest
from helpers import PAIR, Load

import metajit

TEXT = "naïve = 🙂日本"
RECORD = {"key": "naïve", "value": "🙂日本"}


def test_every_kind_of_input(load: Load, tmp_path: Path) -> None:
    grammar, data = load(PAIR), TEXT.encode()
    path = tmp_path / "pair"
    path.write_bytes(data)
    spaced = bytes(byte for each in data for byte in (each, 0xFF))

    class Text(str):
        pass

    def sources() -> list[metajit.Source]:
        with path.open("rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return [
            *(TEXT, Text(TEXT), data, bytearray(data), memoryview(data), mapped),
            *(memoryview(spaced)[::2], array.array("B", data), path),
            *(memoryview(data + b" ").cast("H"), io.BytesIO(data), io.StringIO(TEXT)),
        ]

    for source in sources():
        assert grammar.fields(source) == RECORD
    for source in sources():
        assert list(grammar.records(source)) == [RECORD]
    for source in sources():
        assert [match.record() for match in grammar.search(source)] == [RECORD]


@pytest.mark.parametrize("empty", ["", b"", bytearray(), memoryview(b"")])
def test_empty_inputs(load: Load, empty: metajit.Source) -> None:
    assert load("S = 'a'*;").parse(empty).text == ""
    assert list(load(PAIR).search(empty)) == list(load(PAIR).records(empty)) == []


@pytest.mark.parametrize("other", [None, 7, ["a=1"]])
def test_other_things_are_refused_at_once(load: Load, other: metajit.Source) -> None:
    for method in (load(PAIR).parse, load(PAIR).search, load(PAIR).records):
        with pytest.raises(TypeError, match="an input is a str"):
            method(other)


@pytest.mark.parametrize("letters", ["ab", "aé", "aé日", "aé日🙂"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_offsets_index_the_input(load: Load, letters: str, mark: str) -> None:
    chance = random.Random(1)
    words = ["".join(chance.choices(letters, k=n % 9 + 1)) for n in range(500)]
    text = mark + " ".join(words)
    grammar = load(r"S = Word*; Word : [^\s]+;")
    # Backwards, as the index of characters is made only as far as it is needed.
    assert [text[n.start : n.end] for n in reversed(grammar.parse(text))] == words[::-1]
    data = text.encode()
    assert [data[n.start : n.end].decode() for n in grammar.parse(data)] == words


@pytest.mark.parametrize("end", [0x100, 0xD800, 0x110000])
def test_every_character_arrives_as_utf8(load: Load, end: int) -> None:
    codes = [code for code in range(end) if not 0xD800 <= code < 0xE000]
    text = "a" * 45 + "".join(map(chr, codes)) + "z" * 70
    root = load(".SKIP; S = .ANY*;").parse(text)
    assert (bytes(root), root.end) == (text.encode(), len(text))


def test_a_str_is_left_as_it_was(load: Load) -> None:
    text = "é" * 1000 + "=1"
    size = sys.getsizeof(text)
    assert load(PAIR).matches(text)
    assert sys.getsizeof(text) == size


def test_a_buffer_may_change_after_its_parse(load: Load) -> None:
    data = bytearray(b"a=1")
    root = load(PAIR).parse(data)
    data[:] = b"\xff" * 100_000
    assert root["value"].text == "1"


def test_a_node_holds_a_mapped_file(load: Load, tmp_path: Path) -> None:
    (tmp_path / "pair").write_text("a=1")
    with (tmp_path / "pair").open("rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    value = load(PAIR).parse(mapped)["value"]
    with pytest.raises(BufferError):
        mapped.close()
    assert value.text == "1"
    del value
    gc.collect()
    mapped.close()


def test_output_is_bytes_for_bytes(load: Load, tmp_path: Path) -> None:
    grammar = load("S = n:.NUMBER .PUT('«' n '»');")
    (tmp_path / "n").write_text("1")
    assert grammar.translate("1") == grammar.translate(tmp_path / "n") == "«1»"
    assert grammar.translate(b"1") == "«1»".encode()
    assert grammar.replace("é 1, 2") == "é «1», «2»"
    assert grammar.replace(bytearray(b"a 1")) == "a «1»".encode()


def test_a_binary_grammar_reads_any_bytes(load: Load) -> None:
    grammar = load(r".SKIP; S = head:[\x80-\xFF]+ tail:[\x00-\x7F]+;", binary=True)
    root = grammar.parse(b"\xff\xe9\x00a")
    assert (root["head"].text, bytes(root["head"])) == ("ÿé", b"\xff\xe9")
    assert grammar.parse("ÿé\0a")["tail"].start == 2
    with pytest.raises(UnicodeEncodeError):
        grammar.parse("日")


@pytest.mark.parametrize(("bad", "offset"), [("é=\ud800", 2), (b"\xc3\xa9=\xff", 3)])
def test_bad_encodings_have_places(load: Load, bad: str | bytes, offset: int) -> None:
    assert not load(PAIR).matches(bad)
    with pytest.raises(metajit.ParseError) as caught:
        load(PAIR).parse(bad)
    error = caught.value
    assert (error.kind, error.column, error.offset) == ("encoding", 3, offset)


def test_completion(load: Load) -> None:
    grammar = load("S = 'é' Verb; Verb = 'select' / 'set' / 'drop' / .NUMBER;")
    items = grammar.complete("é ")
    assert list(items) == ["'drop'", "'select'", "'set'", "NUMBER"]
    assert [(item.kind, item.text) for item in items[2:]] == [
        ("literal", "set"),
        ("token", "NUMBER"),
    ]
    items = grammar.complete("é se")
    assert (list(items), items.start) == (["'select'", "'set'"], 2)
    assert items.rules == ["S", "Verb"]
    with pytest.raises(metajit.ParseError):
        grammar.complete("? se")
