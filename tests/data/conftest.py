"""Fixtures that put tables into files."""

import itertools

import openpyxl
import pytest


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Save text, bytes, or a workbook given as rows by sheet name. The name says nothing."""
    folder, numbers = tmp_path_factory.mktemp("files"), itertools.count()

    def write(content, encoding="utf-8"):
        path = folder / f"{next(numbers)}.dat"
        if isinstance(content, dict):
            workbook = openpyxl.Workbook()
            workbook.remove(workbook.active)
            for name, rows in content.items():
                sheet = workbook.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            workbook.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write
