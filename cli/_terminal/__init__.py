"""Results go to standard output. Progress, notes and errors go to standard error."""

from ._encoding import printable, spell_out_what_cannot_be_encoded
from ._output import line_width, paragraph, print_json, print_table, say
from ._progress import show_progress
from ._remarks import RowMessage, group_by_cause, item_names, list_names, say_errors, say_notes

__all__ = [
    "RowMessage",
    "group_by_cause",
    "item_names",
    "line_width",
    "list_names",
    "paragraph",
    "print_json",
    "print_table",
    "printable",
    "say",
    "say_errors",
    "say_notes",
    "show_progress",
    "spell_out_what_cannot_be_encoded",
]
