"""Telling a file's format from its content, whatever it is called."""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress

from django.utils.translation import gettext as _

from offers.exchange.importing import json_files, tables, workbooks, xml_files
from offers.exchange.importing.sheets import Allowance, Sheet, UnreadableFile, check_columns

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read(data: bytes, allowance: Allowance, named: Collection[str] = ()) -> Sheet:
    """`named` are headers that the person has told us of, which help to find a table's header row."""
    allowance.check_size(len(data))
    sheet = _sheet(data, allowance, named)
    allowance.check_rows(len(sheet.rows))
    check_columns(len(sheet.headers))
    return sheet


def _sheet(data: bytes, allowance: Allowance, named: Collection[str]) -> Sheet:
    if data.startswith(b"PK\x03\x04"):
        return tables.from_grid("XLSX", workbooks.grid(data, allowance, named), allowance, named)
    text = _decoded(data).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text[:1000].partition("\n")[0] or text.startswith("%PDF"):
        raise UnreadableFile(_("This is not a CSV, XLSX, XML or JSON file. Save it as one of those."))
    if text.startswith("```"):  # Copied from a chat or a README.
        text = text.partition("\n")[2].rstrip().removesuffix("```")
    if not text.strip():
        raise UnreadableFile(_("The file is empty."))
    if re.match(r"\s*<", text):
        return xml_files.read(text, allowance)
    if re.match(r"\s*(\{|\[\s*([\[\]{\"\d]|$))", text):
        return json_files.read(text, allowance)
    return tables.from_csv(text, allowance, named)


def _decoded(data: bytes) -> str:
    encodings = [encoding for mark, encoding in MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data[:40].count(0) > 10:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    declared = re.match(rb"\s*<\?xml[^>]{0,80}encoding=[\"']((?:iso-8859-|windows-125)\d+)", data, re.IGNORECASE)
    for encoding in encodings or ["utf-8", declared[1].decode() if declared else "cp1252"]:
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding)
    raise UnreadableFile(_("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV in UTF-8, or XLSX."))
