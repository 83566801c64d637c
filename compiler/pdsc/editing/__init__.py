"""What an editor wants to know of a text. The language server and the playground both ask here."""

from pdsc.editing.object_files import ObjectReading
from pdsc.editing.readings import Reading
from pdsc.editing.sources import SourceReading
from scmvm.objectfile import machine_of_file

__all__ = ["Reading", "read"]


def read(text: str, name: str, is_object: bool = False) -> Reading:
    if is_object or machine_of_file(name):
        return ObjectReading(text, name)
    return SourceReading(text, name)
