"""A contract for import-linter: a folder is entered only through its `__init__.py`."""

from importlinter import Contract, ContractCheck, output


def goes_past_a_door(importer, imported, is_package):
    """A file that starts with an underscore is private to its folder and the folders below it.

    Nor may a file import a folder that holds it: that folder's door would lead in a circle.
    """
    if is_package:
        return importer.startswith(imported + ".")
    folder, _, name = imported.rpartition(".")
    inside = (importer + ".").startswith(folder + ".")
    same_layer = importer.split(".")[:2] == imported.split(".")[:2]
    return not inside and (name.startswith("_") or not same_layer)


class Doors(Contract):
    def check(self, graph, verbose):
        broken = [
            (importer, imported)
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if goes_past_a_door(importer, imported, bool(graph.find_children(imported)))
        ]
        return ContractCheck(kept=not broken, metadata={"broken": broken})

    def render_broken_contract(self, check):
        for importer, imported in check.metadata["broken"]:
            output.print_error(f"{importer} imports {imported}")
