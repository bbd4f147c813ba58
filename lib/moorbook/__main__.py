"""`python -m moorbook` is the `moorbook` command."""

from moorbook.workbook._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
