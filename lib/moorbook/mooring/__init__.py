"""Mooring systems and the rules that they are designed to."""

from moorbook.mooring._rules import DesignRule, find_rule

__all__ = ["DesignRule", "find_rule"]
