"""Workbooks that have a password."""

import io
import struct
import zipfile

import pytest
import xlwt
from support import INPUTS
from xlwt.CompoundDoc import XlsDoc

from sonomix import SonomixError


def xlsx():
    return (INPUTS.parent / "faults" / "keeping" / "password.xlsx").read_bytes()


def xls(kind):
    """[MS-XLS] 2.4.117: a record FilePass follows the first one. Its kind is 0 for XOR, and 1 for RC4."""
    book = xlwt.Workbook()
    book.add_sheet("S").write(0, 0, 1.0)
    records = book.get_biff_data()
    XlsDoc().save(file := io.BytesIO(), records[:20] + struct.pack("<5H", 0x2F, 6, kind, 1, 1) + records[20:])
    return file.getvalue()


def ods(member):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(member, bytes(range(256)))
        entry = f'<manifest:file-entry manifest:full-path="{member}"><manifest:encryption-data/>'
        archive.writestr("META-INF/manifest.xml", entry + "</manifest:file-entry>")
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [xlsx(), xls(0), xls(1), ods("content.xml"), ods("encrypted-package")],
    ids=["xlsx", "xls with XOR", "xls with RC4", "ods", "ods as one package"],
)
def test_the_refusal_names_the_password_and_the_remedy(read, data):
    with pytest.raises(SonomixError, match=r"has a password.*\n.*save a copy without the password"):
        read(data)
